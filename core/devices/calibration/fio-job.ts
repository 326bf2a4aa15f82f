import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { causeOf, InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';

const SIZES = ['4k', '64k', '1m'];
const DEPTHS = { random: [1, 2, 4, 8, 16, 32, 64], sequential: [1, 4, 32] };

export interface SweepOptions {
  /** The test file, which fio will make. */
  file: string;
  sizeBytes: number;
  secondsEach: number;
}

/** The absolute path of a test file that can harm nothing: new, and in an ordinary folder. */
function safePath(file: string): string {
  const refuse = (why: string): InputError => new InputError(`will not test on ${quote(file)}: ${why}`);
  const isSystemPlace = (path: string): boolean => /^\/(dev|proc|sys)(\/|$)|^[\\/]{2}[.?][\\/]/.test(path);
  const device = 'the job writes to it, so it must be a new file in a mounted folder, never a device';
  if (isSystemPlace(file)) throw refuse(device);
  let path: string;
  try {
    path = join(realpathSync(dirname(resolve(file))), basename(file));
  } catch (error) {
    throw refuse(`its folder cannot be used (${causeOf(error)})`);
  }
  if (isSystemPlace(path)) throw refuse(device);
  if (lstatSync(path, { throwIfNoEntry: false }))
    throw refuse('it exists, and the job would overwrite it; name a new file');
  if (/[$#;\p{Cc}]|\s$/u.test(path))
    throw refuse('fio gives `$`, `#`, `;` and line breaks a meaning; choose a plainer path');
  return path;
}

/** A fio job file that measures all that calibration can use. */
export function writeSweepJob({ file, sizeBytes, secondsEach }: SweepOptions): string {
  const sections = ['read', 'randread', 'write', 'randwrite'].flatMap((rw) =>
    SIZES.flatMap((size) =>
      DEPTHS[rw.startsWith('rand') ? 'random' : 'sequential'].map(
        (depth) => `[${rw}-${size}-${depth}]\nstonewall\nrw=${rw}\nbs=${size}\niodepth=${depth}\n`,
      ),
    ),
  );
  const engine =
    ({ linux: 'libaio', win32: 'windowsaio' } as Record<string, string>)[process.platform] ?? 'posixaio';
  const head = `; A sweep for Tierbook's \`calibrate\`: ${sections.length} points, about ${Math.ceil((sections.length * (secondsEach + 1)) / 60)} minutes.
; It writes only to the test file below, which you can delete afterwards.
; fio --output-format=json --output=results.json THIS_FILE

[global]
filename=${safePath(file).replaceAll(':', '\\:')}
size=${sizeBytes}
direct=1
ioengine=${engine}
allow_mounted_write=0
time_based
ramp_time=1
runtime=${secondsEach}
randrepeat=0
norandommap
`;
  return [head, ...sections].join('\n');
}
