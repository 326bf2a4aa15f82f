import { expect, test } from 'vitest';
import { requestsCsv } from '../../core/charts/export/requests-csv';
import { slimmed } from '../../core/charts/figures/slim';
import { folderWith, reportOf } from '../support';

const FOLDER = () =>
  folderWith({ t: 'time_ms,op,offset,size\n0,R,0,512\n1,W,512,1024\n2,F,0,0\n50,R,4096,512\n' });
const notebook = (keys) =>
  `{ device: d, model: queue, latency: 10ms }\n---\n{ workload: "=w", trace: t }\n---\n{ experiment: e, run: "=w", on: d, ${keys} }`;

test("`record: requests` exports each request's wait in a queue, in the trace's order", () => {
  const report = reportOf(notebook('record: requests, sweep: { device.servers: [1, 2] }'), FOLDER());
  const rows = Buffer.from(requestsCsv(report)).toString().trimEnd().split('\n');
  expect(rows.filter((row) => !row.includes('flush')).slice(0, 6)).toEqual([
    'hierarchy,workload,seed,device.servers,tenant,time,latency,op,volume,offset,size',
    "d,'=w,1,1,,0,0.01,read,0,0,512",
    "d,'=w,1,1,,0.001,0.019,write,0,512,1024",
    "d,'=w,1,1,,0.05,0.01,read,0,4096,512",
    "d,'=w,1,2,,0,0.01,read,0,0,512",
    "d,'=w,1,2,,0.001,0.01,write,0,512,1024",
  ]);
  expect(report.runs[1].result.requests.op).toEqual(['read', 'write', 'flush', 'read']);
  expect(slimmed(report).runs[0].result.requests).toBeUndefined();
});

test('the warm-up is not recorded, and nothing is unless that is asked for', () => {
  expect(reportOf(notebook('record: requests, warmup: 40ms'), FOLDER()).runs[0].result.requests.time).toEqual(
    [0.05],
  );
  expect(requestsCsv(reportOf(notebook(''), FOLDER()))).toBeUndefined();
});
