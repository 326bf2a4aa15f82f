import { Batch } from '../../core/engine/batch';
import { withTrace } from '../../core/workloads/traces/trace';
import { errorsOf, folderWith, planOf } from '../support';

/** A trace's requests as a notebook would read them, with `keys` added to its workload. */
export const readTrace = (content, keys = '') => readFiles({ t: content }, `trace: t, ${keys}`);

/** The same for several files, with `trace` among the keys. */
export function readFiles(files, keys) {
  const yaml = `{ workload: w, ${keys} }\n---\n{ experiment: e, run: w, on: optane-905p }`;
  return withTrace(
    planOf(yaml, folderWith(files)).runs[0].spec.workload.tenants[0].phases[0].stream,
    (trace) => {
      const requests = [];
      for (const batch = new Batch(); trace.read(batch);) {
        for (let i = 0; i < batch.length; i++) {
          const id = (BigInt(batch.idHigh[i] >>> 0) << 32n) + BigInt(batch.idLow[i] >>> 0);
          requests.push({
            ns: batch.timeNs[i],
            op: 'rwfd'[batch.op[i]],
            file: batch.file[i],
            offset: batch.offsetBytes[i],
            size: batch.sizeBytes[i],
            id,
            ttl: batch.ttlSeconds[i],
          });
        }
      }
      const summary = trace.summary();
      return { requests, ...summary, notes: (summary.notes ?? []).join('\n'), warnings: trace.warnings() };
    },
  );
}

/** Each request as `TIME OP FILE OFFSET SIZE`. */
export const brief = ({ requests }) =>
  requests.map(({ ns, op, file, offset, size }) => `${ns} ${op} ${file} ${offset} ${size}`);

/** Each as `OP SIZE`. */
export const sized = ({ requests }) => requests.map(({ op, size }) => op + size).join(' ');

/** Each id as its number in order of first sight. */
export const idsOf = ({ requests }) =>
  requests.map(({ id }) => [...new Set(requests.map((each) => each.id))].indexOf(id));

/** What a notebook says against a trace. */
export const complaint = (content, keys = '') =>
  errorsOf(`{ workload: w, trace: t, ${keys} }`, folderWith({ t: content })).join();
