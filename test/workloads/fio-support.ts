import { folderWith } from '../support';
import { timed } from './run-workload';

/** A folder with the job file `j`: a direct job on 4 MiB, and then these words as lines from 4 on. */
export const jobWith = (options) =>
  folderWith({ j: `[a]\ndirect=1\nsize=4m\n${options.replaceAll(' ', '\n')}` });

/** On a device that takes 1 ms for any request. `keys` go beside `fio`. */
export const runJob = (options, keys = '', experiment = '') =>
  timed(`fio: j, ${keys}`, experiment, jobWith(options));
