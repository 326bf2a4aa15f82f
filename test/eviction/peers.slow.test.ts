import { test } from 'vitest';
import { folderWith, SHARED, sharedTest } from '../support';
import { generatedKeys, traceOfKeys } from './generated-trace';
import { expectPeersMisses, PEER_COUNTS } from './peer-counts';

for (const [file, { sizes, misses }] of Object.entries(PEER_COUNTS)) {
  if (file.startsWith('generated')) continue;
  sharedTest(`the policies miss as their peers do on ${file}`, () => {
    for (const [eviction, counts] of Object.entries(misses))
      expectPeersMisses(`traces/${file}`, SHARED, eviction, sizes, counts);
  });
}

test("LHD misses as libCacheSim's does after it has learnt", () => {
  const { sizes, misses } = PEER_COUNTS.generatedLong;
  const folder = folderWith({ 't.csv': traceOfKeys(generatedKeys(2_200_000)) });
  expectPeersMisses('t.csv', folder, 'lhd', sizes, misses.lhd);
});
