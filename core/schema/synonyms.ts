// What other tools call things, for suggestions: fio, iostat, libCacheSim, bcache, dm-cache, Open CAS and mdadm.

/**
 * By our word. Another's word is suggested only where ours would be valid, so one may stand under several of ours;
 * the first here wins. Letter case, `-` and `_` do not count.
 */
const THEIR_WORDS: Record<string, string> = {
  // Workloads
  size: 'bs blocksize bssplit bsrange iosize requestsize reqsize objsize objectsize valuesize cachesize capacity',
  depth: 'iodepth qd queuedepth',
  jobs: 'numjobs',
  clients: 'threads concurrency users connections iodepth qd queuedepth numjobs',
  reads: 'rwmixread readratio readproportion readpercent',
  pattern: 'rw readwrite randomdistribution distribution requestdistribution access popularity skew',
  dataset: 'filesize workingset workingsetsize wss footprint datasize recordcount numobjects',
  rate: 'arrivalrate iops qps',
  maxRate: 'rateiops',
  think: 'thinktime',
  sync: 'fsync fdatasync',
  align: 'blockalign ba',
  files: 'nrfiles',
  trace: 'readiolog iolog tracepath tracefile file filename path',
  format: 'tracetype traceformat type',
  loop: 'loops',
  speed: 'replaytimescale speedup',
  startAfter: 'startdelay waitfor',
  uniform: 'random rand randread randwrite randrw',
  sequential: 'seq read write',
  zipf: 'zipfian skewed',
  theta: 'alpha skew exponent',
  normal: 'gauss gaussian',
  zones: 'zoned',

  // Experiments and searches
  duration: 'runtime time length',
  requests: 'numberios numreq numrequests operationcount ops ios',
  stopAfter: 'runtime duration numberios numreq operationcount',
  warmup: 'ramptime ramp warmupsec',
  seed: 'randseed',
  repeat: 'repeats trials runs iterations loops',
  sweep: 'vary matrix grid params parameters',
  goal: 'objective minimise minimize maximise maximize optimise optimize search',
  constraints: 'subjectto slo sla limits requirements',
  chart: 'plot graph figure',
  minimise: 'min minimum smallest lowest least cheapest',
  maximise: 'max maximum largest highest most',
  atMost: 'max maximum under below lessthan lt le',
  atLeast: 'min minimum over above morethan gt ge',
  hierarchy: 'stack',
  layers: 'tiers levels stack',

  // Caches
  eviction:
    'policy algo evictionalgo evictionpolicy replacement replacementpolicy cachereplacementpolicy cachepolicy',
  admission: 'admissionalgo admissionpolicy promotion promotionpolicy',
  write: 'mode cachemode writemode writepolicy writeback writethrough writearound',
  back: 'writeback wb',
  through: 'writethrough wt',
  around: 'writearound wa',
  block: 'bs blocksize bucketsize linesize cachelinesize cacheline chunksize pagesize',
  sample: 'sampleratio samplerate sampling shards',
  sequentialCutoff: 'seqcutoff seqcutoffthreshold sequentialthreshold',
  dirtyBackground: 'writebackpercent dirtybackgroundratio',
  dirtyLimit: 'dirtyratio',
  prefetch: 'readahead',
  readAhead: 'prefetch readaheadkb',
  belady: 'opt optimal min oracle',
  '2q': 'twoq twoqueue',
  'w-tinylfu': 'tinylfu caffeine',
  clock: 'secondchance fiforeinsertion',
  smq: 'mq',
  frequency: 'tinylfu',
  cache: 'bcache dmcache lvmcache opencas cas',

  // Devices
  device: 'drive disk dev',
  capacity: 'size',
  model: 'type',
  raid: 'level raidlevel',
  count: 'raiddevices disks drives members',
  chunk: 'chunksize stripesize stripe',
  'hdd-7200': 'hdd disk',
  'sata-ssd': 'ssd sata',
  'flash-980pro': 'nvme',
  'optane-905p': 'optane',
  'optane-pm': 'pm pmem nvm',
  'dram-ddr4': 'dram ram memory',

  // Metrics and meters
  bandwidth: 'throughput bw tput',
  iops: 'throughput tput ops qps tps rps',
  readBandwidth: 'readthroughput readbw',
  writeBandwidth: 'writethroughput writebw',
  latencyMean: 'latency lat clat await avglatency averagelatency meanlatency latencyavg responsetime',
  latencyP50: 'median medianlatency',
  latencyP99: 'tail taillatency',
  readLatencyMean: 'readlatency rawait',
  writeLatencyMean: 'writelatency wawait',
  hitRatio: 'hitrate cachehitratio',
  missRatio: 'missrate mrc reqmissratio',
  byteMissRatio: 'bytemissrate',
  utilisation: 'util busy',
  writeAmplification: 'waf wa writeamp',
  price: 'cost',
  monthlyCost: 'cost rent',
  dirtyShare: 'dirty dirtydata',
};

/** A word without what people vary freely. */
export const bare = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');

/** `p99`, `clat_p99.9`, `p99-read-latency` and the like. */
function percentileMeantBy(word: string): string[] {
  const [, before, digits, after] = /^([a-z]*?)p?(\d\d(?:\.?\d+)?)(?:th)?([a-z]*)$/.exec(word) ?? [];
  const [, direction] =
    /^(?:c?lat(?:ency)?)?(read|write|)(?:c?lat(?:ency)?|percentile)?$/.exec(before + after) ?? [];
  if (direction === undefined) return [];
  return [`${direction === '' ? 'latency' : `${direction}Latency`}P${digits.replace('.', '')}`];
}

/** Our words for someone else's, the likeliest first. */
export function oursFor(word: string): string[] {
  const theirs = bare(word);
  const listed = Object.keys(THEIR_WORDS).filter((ours) => THEIR_WORDS[ours].split(' ').includes(theirs));
  return [...listed, ...percentileMeantBy(theirs)];
}
