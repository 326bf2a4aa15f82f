/** Sends what `work` prints to standard error, since standard output may be carrying JSON. It must be synchronous. */
export function withOutputDiverted<T>(work: () => T): T {
  const { stdout, stderr } = process;
  const own = Object.getOwnPropertyDescriptor(stdout, 'write');
  stdout.write = stderr.write.bind(stderr);
  try {
    return work();
  } finally {
    if (own) Object.defineProperty(stdout, 'write', own);
    else Reflect.deleteProperty(stdout, 'write');
  }
}
