import { expect, test } from 'vitest';
import { Batch } from '../../core/engine/batch';
import { Random } from '../../core/engine/random';
import { ParsedTrace } from '../../core/workloads/traces/parsed-trace';
import { newBoard, PieceHelper } from '../../core/workloads/traces/table/pieces';
import { folderWith, planOf } from '../support';

const COLUMNS = ['op', 'timeNs', 'file', 'offsetBytes', 'sizeBytes', 'idLow', 'idHigh', 'ttlSeconds'];

/** With `isHelped`, every piece that can be is scanned ahead of the reader, as another thread would. */
function read(text, keys, isHelped = false) {
  const plan = planOf(
    `{ workload: w, trace: t.csv, badLines: skip, ${keys} }`,
    folderWith({ 't.csv': text }),
  );
  const board = newBoard();
  const trace = new ParsedTrace(plan.runs[0].spec.workload.tenants[0].phases[0].stream, false, board);
  const [source, batch, helper, batches] = [trace.open(), new Batch(), new PieceHelper(board), []];
  let pieces = 0;
  while (source.read(batch)) {
    batches.push(
      Object.fromEntries(COLUMNS.map((name) => [name, batch[name].slice(0, batch.length).join()])),
    );
    while (isHelped && helper.scanOne()) pieces++;
  }
  return { batches, remarks: trace.account().remarks, pieces };
}

const random = new Random(1, 'rows');
const pick = (...choices) => choices[random.below(choices.length)];
const digits = (count) => Array.from({ length: count }, () => random.below(10)).join('');

test('numbers of every length up to 64 bits are read exactly', () => {
  const ids = Array.from({ length: 400 }, (_, i) =>
    i % 20 === 19 ? `17${digits(18)}` : digits(1 + (i % 20)),
  );
  const [{ idLow, idHigh, timeNs }] = read(
    ['t,id', ...ids.map((id, i) => `${128166371999999990n + 7n * BigInt(i)},${id}`)].join('\n'),
    'columns: { time: t, id: id }, timeUnit: 100ns',
  ).batches;
  expect(idLow).toBe(ids.map((id) => BigInt.asIntN(32, BigInt(id))).join());
  expect(idHigh).toBe(ids.map((id) => BigInt.asIntN(32, BigInt(id) >> 32n)).join());
  expect(timeNs).toBe(ids.map((_, i) => 700 * i).join());
});

const KEYS = 'columns: { time: t, volume: disk, op: op, offset: at, size: size }, timeUnit: s';
const HEADER = 't,disk,note,op,at,size,rest';

const fieldsOf = (i) => [
  `${1_700_000_000 + (i >> 4)}${pick('', `.${digits(1 + (i % 9))}`)}`,
  pick('sda', 'SDA', '"sdb"', `dm ${i >> 11}`),
  pick('', 'a b', '"a,b"', 'é'),
  pick('R', 'read', 'Write', 'W', 'WFS', 'flush', 'trim'),
  digits(1 + random.below(14)),
  pick('512', '4096', '0'),
  pick('', 'x,y'),
];

test('plain rows read as they do when blanks after their numbers send them the long way', () => {
  const rows = Array.from({ length: 6000 }, (_, i) => fieldsOf(i));
  const textOf = (gap) =>
    [HEADER, ...rows.map(([time, ...others]) => `${time}${gap},${others}`)].join('\r\n');
  expect(read(textOf(''), KEYS)).toEqual(read(textOf(' '), KEYS));
});

test('a file that is scanned in pieces reads the same, batch for batch, with the same remarks', () => {
  const odd = ['# a comment', '', HEADER, '1700000000,sda,,read,oops,512', '5,sda,,read,0,512'];
  const lines = Array.from({ length: 30_000 }, (_, i) =>
    i % 997 === 996 ? pick(...odd) : fieldsOf(i).join(),
  );
  const text = `\uFEFF${HEADER}\n${lines.map((line) => line + pick('\n', '\r\n', '\n', '\r')).join('')}1700009999,sda,,R,0,512`;
  const [alone, helped] = [false, true].map((isHelped) => read(text, KEYS, isHelped));
  expect(helped.pieces).toBeGreaterThan(3);
  expect({ ...helped, pieces: 0 }).toEqual(alone);
  expect(alone.remarks.warning.join()).toContain('bad lines');
});
