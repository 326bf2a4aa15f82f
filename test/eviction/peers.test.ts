import { test } from 'vitest';
import { folderWith } from '../support';
import { generatedKeys, traceOfKeys } from './generated-trace';
import { expectPeersMisses, PEER_COUNTS } from './peer-counts';

const { sizes, misses } = PEER_COUNTS.generated;
const trace = traceOfKeys(generatedKeys(30_000));

test.each(Object.entries(misses))('%s misses as its peer does on a generated trace', (eviction, counts) => {
  expectPeersMisses('t.csv', folderWith({ 't.csv': trace }), eviction, sizes, counts);
});

test("SLRU's segments are libCacheSim's `seg-size=1:4` and `n-seg=2`", () => {
  const folder = folderWith({ 't.csv': trace });
  const uneven = '{ slru: { segments: [20%, 80%] } }';
  expectPeersMisses('t.csv', folder, uneven, ['1002 objects', '30000B', '1000000B'], [15974, 28613, 21682]);
  expectPeersMisses('t.csv', folder, '{ slru: { segments: 2 } }', ['30000B'], [29267]);
});
