// fio jobs as a workload: a tenant for each clone of each job, with workload keys and the rest of what fio would do.
import { sum } from '../../engine/statistics';
import { InputError } from '../../schema/input-error';
import { listOf, unknown } from '../../schema/suggest';
import { engineOf } from './engines';
import { DEVICE, extentsOf, fileNamesOf, layoutOf, MAX_FILES, scattered, serviceOf } from './files';
import type { JobSpec } from './job';
import { COMMAND_NAME, type FioJob, type JobSource, readJobs, setOption } from './job-file';
import { JobOptions } from './job-options';
import { type Keys, limitsOf, loadOf, paceOf, passesOf, submissionOf, syncOf } from './load';
import { alignmentsOf, blockSizesOf, mixOf, patternOf, placementOf } from './shape';
import { expand, type Variables } from './variables';

export const MAX_TENANTS = 1024;

/** What the notebook says beside `fio`. */
export interface JobSettings {
  variables?: Variables;
  /** fio's options, over those of every job. */
  options?: Record<string, string>;
  datasetBytes?: number;
}

export interface JobTenant {
  /** Those that are undefined are to be left out. */
  keys: Keys;
  job: JobSpec;
}

/** A clone before it has its place among the others. */
interface Clone {
  keys: Keys;
  job: Omit<JobSpec, 'section' | 'group' | 'ends' | 'files'>;
  files: { name: string; share: number; lengthBytes: number }[];
}

/** `startdelay` can be a range. */
function startOf(options: JobOptions, index: number): number {
  const ends = options.text('startdelay')?.split(/[-:]/) ?? ['0'];
  const [low, high = low] = ends.map((end) => options.timeNs('startdelay', 's', end));
  return low + (high - low) * scattered(index);
}

class Translator {
  readonly warnings = new Set<string>();
  private readonly clones = new Map<string, Clone & Pick<JobSpec, 'section' | 'group'>>();
  /** In order of first use: each file's length, or 0 if no job gives it one. */
  private readonly lengths = new Map<string, number>();
  /** The tenants that `wait_for` finds under each name. */
  private readonly named = new Map<string, string[]>();
  private readonly exits = new Map<string, JobSpec['ends']>();
  private hasExitAll = false;
  private earlierStage: string[] = [];
  private stage: string[] = [];
  private group = -1;
  private fileUses = 0;

  constructor(
    private readonly file: string,
    private readonly datasetBytes: number | undefined,
  ) {}

  add(job: FioJob): void {
    const options = new JobOptions(job, this.file, this.warnings);
    const count = options.count('numjobs');
    if (this.clones.size + count > MAX_TENANTS)
      throw options.error('numjobs', `takes the jobs and their clones past the limit of ${MAX_TENANTS}`);
    const isWalled = options.flag('stonewall');
    if (isWalled && this.stage.length > 0) [this.earlierStage, this.stage] = [this.stage, []];
    if (options.flag('new_group') || isWalled || this.group < 0) this.group++;
    const startAfter = [...new Set([...this.earlierStage, ...this.awaitedBy(options)])];
    const exit = options.choice('exit_what', 'group', 'stonewall', 'all');
    this.hasExitAll ||= options.flag('exitall');
    const names: string[] = [];
    const earlierLengths = new Map(this.lengths);
    for (let index = 0; index < count; index++) {
      let name = job.name;
      for (let copy = 2; this.clones.has(name); copy++) name = `${job.name} #${copy}`;
      const clone = this.cloneOf(job.name, options, index, earlierLengths);
      clone.keys.startAfter = startAfter.length > 0 ? startAfter : undefined;
      names.push(name);
      this.clones.set(name, { ...clone, section: names[0], group: this.group });
      this.exits.set(name, exit === 'stonewall' ? 'running' : exit);
    }
    this.stage.push(...names);
    for (const name of new Set([job.name, options.name('name') ?? job.name]))
      this.named.set(name, [...(this.named.get(name) ?? []), ...names]);
    options.warnOfUnread();
  }

  /** Where every job has one file, each file is a space. Otherwise the files are numbered within one space. */
  tenants(): Map<string, JobTenant> {
    const numbers = new Map([...this.lengths.keys()].map((name, number) => [name, number]));
    const isOneEach = [...this.clones.values()].every(({ files }) => files.length === 1);
    return new Map(
      [...this.clones].map(([name, { keys, job, files, section, group }]) => {
        const numbered = files.map((file) => ({
          number: isOneEach ? 0 : (numbers.get(file.name) ?? 0),
          share: file.share,
        }));
        const ends = this.hasExitAll && job.trims !== 'only' ? this.exits.get(name) : undefined;
        const space = isOneEach ? files[0].name : 'files';
        return [name, { keys: { ...keys, space }, job: { ...job, section, group, ends, files: numbered } }];
      }),
    );
  }

  private awaitedBy(options: JobOptions): string[] {
    const name = options.name('wait_for');
    const awaited = name === undefined ? [] : this.named.get(name);
    if (awaited) return awaited;
    throw options.error(
      'wait_for',
      `must name an earlier job: ${unknown('job', name ?? '', [...this.named.keys()])}`,
    );
  }

  private cloneOf(
    section: string,
    options: JobOptions,
    index: number,
    earlierLengths: Map<string, number>,
  ): Clone {
    const names = fileNamesOf(options, section, index);
    const service = serviceOf(options, names.length);
    const engine = engineOf(options, service.openFiles);
    options.insistOnSimulable();
    const mix = mixOf(options);
    const sizes = blockSizesOf(options, mix);
    const blockBytes = Math.min(...sizes.map(({ smallest }) => smallest));
    const { offsetBytes, sizesBytes, passBytes, isStated } = extentsOf(
      options,
      { files: names.length, clone: index, blockBytes },
      { knownBytes: earlierLengths.get(names[0]) || undefined, datasetBytes: this.datasetBytes },
    );
    const datasetBytes = sum(sizesBytes);
    const files = names.map((name, i) => ({
      name,
      share: sizesBytes[i] / datasetBytes,
      lengthBytes: isStated && !DEVICE.test(name) ? offsetBytes + sizesBytes[i] : 0,
    }));
    this.noteFiles(options, files);

    const pace = paceOf(options, mix, sizes);
    const submission = submissionOf(options, engine, pace);
    const passes = passesOf(options, mix, passBytes);
    const { stopAfter, expectedRequests } = limitsOf(options, passes, pace, sizes);
    const pattern = patternOf(options, mix, sizes, sizesBytes[0]);
    const isIdle = options.flag('create_only');
    if (isIdle) options.warnOf('create_only', 'only lays the files out, so the job makes no request');
    if (mix.trims)
      options.warnOf('rw', 'sends trims, which take no time on any device model and count as no request');
    if (options.name('pre_read') !== undefined && options.flag('pre_read'))
      options.notModelled('pre_read', 'give the page cache `warm: true` instead');
    const advice = options.text('fadvise_hint') ?? '1';
    const keys = {
      ...loadOf(options, engine, pace, submission),
      reads: pace.reads,
      size: sizes[0].mix,
      writeSize: sizes[1].mix,
      dataset: `${datasetBytes}B`,
      offset: `${offsetBytes}B`,
      align: `${Math.min(...alignmentsOf(options, mix, sizes))}B`,
      pattern,
      direct: engine.isDirect,
      ...syncOf(options),
      stopAfter,
    };
    const job = {
      notBeforeNs: startOf(options, this.clones.size),
      rampNs: options.timeNs('ramp_time', 's'),
      layout: layoutOf(options, mix, names),
      isBuffered: !engine.isDirect && options.text('ioengine') !== 'null',
      advisesRandom: advice === 'random' || (advice === '1' && mix.isRandom),
      trims: mix.trims,
      isIdle,
      expectedRequests: isIdle ? 0 : expectedRequests,
      service,
      placement: placementOf(options, mix, sizes),
      passes,
      submission,
    };
    return { keys, job, files };
  }

  private noteFiles(options: JobOptions, files: Clone['files']): void {
    this.fileUses += files.length;
    if (this.fileUses > MAX_FILES)
      throw options.error('nrfiles', `takes the jobs past the limit of ${MAX_FILES} files`);
    for (const { name, lengthBytes } of files) {
      this.lengths.set(name, Math.max(lengthBytes, this.lengths.get(name) ?? 0));
      if (/^\/dev\/(null|zero)$/.test(name))
        options.warnOf('filename', 'is no disk, but here its requests reach the hierarchy');
    }
  }

  warnOfSeveralDevices(): void {
    const devices = [...this.lengths.keys()].filter(
      (name) => /^(?!\/dev\/(null|zero)$)/.test(name) && DEVICE.test(name),
    );
    if (devices.length > 1)
      this.warnings.add(
        `the jobs use ${listOf(devices, 'and')}, which here all lie on the one hierarchy and share its speed`,
      );
  }
}

export function translateJobs(
  source: JobSource,
  { variables = {}, options = {}, datasetBytes }: JobSettings = {},
): { tenants: Map<string, JobTenant>; warnings: string[] } {
  const translator = new Translator('path' in source ? source.path : COMMAND_NAME, datasetBytes);
  for (const job of readJobs(source, variables)) {
    for (const [name, value] of Object.entries(options))
      setOption(job.options, name, { value: expand(value, variables) });
    translator.add(job);
  }
  translator.warnOfSeveralDevices();
  const tenants = translator.tenants();
  if ([...tenants.values()].every(({ job }) => job.trims === 'only'))
    throw new InputError(
      'its jobs only trim, and no device model gives a trim any time, so there is nothing to measure',
    );
  return { tenants, warnings: [...translator.warnings] };
}
