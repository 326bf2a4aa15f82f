// What each of fio's I/O engines means for a job's depth and for the page cache.
import type { JobOptions } from './job-options';

export interface Engine {
  isDirect: boolean;
  /** How many requests the job has in flight. */
  depth: number;
  /** Whether the job submits nothing during an fsync. */
  syncBlocks: boolean;
}

const SYNCHRONOUS =
  /^(p?v?sync2?|mmap|splice|null|libpmem|pmemblk|dev-dax|mtd|libzbc|http|gfapi|libhdfs|ime_psyncv?|lib(cu|hip)file)$/;
const ON_FILES =
  /^(p?v?sync2?|mmap|splice|null|libaio|io_uring|posixaio|windowsaio|solarisaio|lib(cu|hip)file)$/;
/** They go straight to a device, whatever `direct` says. */
const RAW = /^(sg|io_uring_cmd|xnvme|libblkio|libzbc|libpmem|pmemblk|dev-dax|mtd|.*spdk.*)$/;
const REMOTE = /^(rbd|rados|http|nfs|dfs|gfapi(_async)?|libhdfs|libiscsi|nbd|ime_\w+|librpma_\w+)$/;
const WITHOUT_DISK_IO: [RegExp, string][] = [
  [/^(cpuio|exec|page_fault|cpp_null)$/, 'only keeps the processor or memory busy'],
  [/^(net|netsplice|rdma)$/, 'only sends data over a network'],
  [/^(ftruncate|falloc|e4defrag)$/, "only changes a file's size or extents"],
  [/^(file|dir)(create|stat|delete)$/, 'only works on names, as a workload of `files` with a `flow` can'],
];

function isDirectAsked(options: JobOptions): boolean {
  return options.lastOf('direct', 'buffered') === 'buffered'
    ? !options.flag('buffered')
    : options.flag('direct');
}

/** Why the engine keeps fewer requests in flight than `iodepth`, and how many. */
function depthLimitOf(name: string, isDirect: boolean, files: number): [number, string] | undefined {
  if (SYNCHRONOUS.test(name)) return [1, "the job's engine is synchronous"];
  if (name === 'libaio' && !isDirect) return [1, 'without `direct=1` libaio waits for each request'];
  if (name === 'posixaio') return [files, "on Linux, posixaio serves a file's requests one at a time"];
  return undefined;
}

/** `files` is how many the job has open. */
export function engineOf(options: JobOptions, files: number): Engine {
  const name = (options.text('ioengine') ?? 'psync').replace(/^aio$/, 'libaio');
  const objection = WITHOUT_DISK_IO.find(([names]) => names.test(name))?.[1];
  if (objection)
    throw options.error('ioengine', `reads and writes no data on a disk: it ${objection}; remove the job`);
  const isOnFiles = ON_FILES.test(name);
  if (name === 'null')
    options.warnOf('ioengine', 'does no I/O in fio, but here its requests reach the hierarchy');
  else if (name === 'mmap')
    options.notModelled('ioengine', 'its page faults and stores are run as reads and writes');
  else if (REMOTE.test(name))
    options.notModelled(
      'ioengine',
      "its requests go straight to the hierarchy, without the engine's client or protocol",
    );
  else if (!isOnFiles && !RAW.test(name))
    options.warnOf('ioengine', 'is not an engine that Tierbook knows; it is taken to be asynchronous');

  const isDirect = isDirectAsked(options) || RAW.test(name) || REMOTE.test(name);
  const asked = options.count('iodepth');
  const isOffloaded = options.choice('io_submit_mode', 'inline', 'offload') === 'offload';
  const [most = asked, cause] = (isOffloaded ? undefined : depthLimitOf(name, isDirect, files)) ?? [];
  if (most < asked) options.warnOf('iodepth', `gives a depth of ${most}, here as in fio: ${cause}`);
  return { isDirect, depth: Math.min(asked, most), syncBlocks: name === 'libaio' && !isOffloaded };
}
