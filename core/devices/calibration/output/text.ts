// fio's ordinary output, from version 1 on. Other text may lie round it, as in a terminal's log or a page of notes.
import { stripVTControlCharacters } from 'node:util';
import { sum } from '../../../engine/statistics';
import type { Direction, FioRun, JobResult, Latencies, Side } from './job-result';

const HEADING = /^(?:<(\S+)> )?(.+?): \(g=(\d+)\): rw=(\w+), (bs.*?), ioengine=(.+?), iodepth=(\d+)/;
const JOB = /^(<\S+> )?(.+?): \(groupid=(\d+), jobs=(\d+)\): err= ?(\d+)(?:.*pid=(\d+))?/;
/** An interrupted line of progress can be left in front of a job's name. */
const PROGRESS = /^Jobs: .*\[eta [^\]]*\]\s*/;
const SIDE = /^(read|write|trim|mixed) ?: .*\biops= ?(\d(?:[\d.]|,(?=\d))*[km]?)/i;
const BANDWIDTH = /\bbw= ?([\d.,]+ ?[kmgt]?i?) ?B\/s(?: \(([\d.]+[kmgt]?i?)B\/s\))?/i;
const LATENCY = /^(slat|clat|lat) \(([num])sec\): min= ?(.+?), max= ?(.+?), avg= ?([\d.]+)/;
const PERCENTILES = /^(\w+) percentiles \(([num])sec\)/;
const PERCENTILE = /([\d.]+)th=\[? *(\d+)/g;
const DISK = /^\S+: ios=(\d+)\/(\d+),.*?merge=(\d+)\/(\d+)/;
const COMMAND = /(?:^|[\s/])fio(?:\.exe)?\s+(-.*)/;
/** A command goes on after a backslash, or where the next line starts with an option. */
const CONTINUATION = /\\[ \t]*(?:#.*)?\r?\n|\r?\n(?=[ \t>]*--?[a-z])/g;
const NANOSECONDS: Record<string, number> = { n: 1, u: 1e3, m: 1e6 };
const ALL_CLIENTS = 'All clients';
const MAX_LINE = 2000;

/** What fio prints of each section before it starts. */
interface Heading {
  host: string;
  name: string;
  group: number;
  options: Record<string, string>;
  /** For reads, and for writes. */
  sizes: [min: number, max: number][];
}

/** `12.5k`, `1,024` or `16.0Ki`. A letter with no `i` stands for a power of `base`. */
function amountOf(text: string, base: number): number {
  const [, digits = '', prefix = '', binary] = /([\d.,]+) ?([kmgt]?)(i?)/i.exec(text) ?? [];
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  return Number(digits.replaceAll(',', '')) * (binary ? 1024 : base) ** power;
}

function headingOf([, host = '', name, group, rw, sizes, ioengine, iodepth]: string[]): Heading {
  // Old versions write 4096 as `4K`, and new ones 4000 as `4.00kB`.
  const bytesOf = (text: string): number => Math.round(amountOf(text, text.endsWith('B') ? 1000 : 1024));
  const ranges = [...sizes.matchAll(/(\d[\d.]*[a-z]*)-(\d[\d.]*[a-z]*)/gi)];
  return {
    host,
    name,
    group: Number(group),
    options: { rw, ioengine, iodepth },
    sizes: ranges.map(([, min, max]) => [bytesOf(min), bytesOf(max)]),
  };
}

interface Entry {
  job: JobResult;
  pid: string;
  depth?: string;
}

/** Collects one run of fio, line by line. */
class RunReader {
  readonly headings: Heading[] = [];
  /** Those of the latest report. A client prints a report for each host, and those before are kept. */
  private entries: Entry[] = [];
  private readonly earlierHosts: Entry[][] = [];
  private diskRequests: number | undefined;
  private damage: string | undefined;
  private hasSummary = false;
  private side: Side | undefined;
  private percentiles: { of: Latencies; toNs: number } | undefined;

  /** `command` is the options of the command line above it, if one is there. */
  constructor(private readonly command: Map<string, string> | undefined) {}

  get hasResults(): boolean {
    return this.entries.length > 0;
  }

  /** Whether this job's results start another run's, whose headings were not kept. */
  isAnotherRun([, , name, , , , pid]: string[]): boolean {
    const first = this.entries.at(0);
    if (first === undefined || this.isClient || name === ALL_CLIENTS) return false;
    return this.hasSummary ? first.pid !== pid : this.headings.length === 0 && first.job.name !== name;
  }

  addJob([, , name, group, clones, error, pid = '']: string[]): void {
    const job: JobResult = {
      name,
      group: Number(group),
      host: '',
      error: Number(error),
      clones: Number(clones),
      options: new Map(),
      hasAllOptions: false,
      sides: {},
      syncs: 0,
    };
    if (this.hasSummary) {
      // With `--status-interval`, a later report of the same processes replaces an earlier one.
      if (this.entries[0].pid !== pid) this.earlierHosts.push(this.entries);
      this.entries = [];
      this.hasSummary = false;
    }
    this.entries.push({ job, pid });
    this.side = this.percentiles = undefined;
  }

  read(line: string): void {
    const entry = this.entries.at(-1);
    if (entry === undefined) return;
    const { percentiles } = this;
    const given = [...line.matchAll(PERCENTILE)];
    for (const [, percent, value] of given)
      if (Number(value) > 0)
        percentiles?.of.percentiles.push([Number(percent) / 100, Number(value) * percentiles.toNs]);
    if (given.length === 0 && line !== '') this.percentiles = undefined;

    const [side, disk] = [SIDE.exec(line), DISK.exec(line)];
    if (side) this.addSide(entry.job, side[1].toLowerCase() as Direction, amountOf(side[2], 1000), line);
    else if (disk) this.diskRequests = (this.diskRequests ?? 0) + sum(disk.slice(1).map(Number));
    else if (line.startsWith('Disk stats') && !this.isClient) this.diskRequests = undefined;
    else if (line.startsWith('Run status')) this.hasSummary = true;
    else if (line.startsWith('issued')) this.addCounts(entry.job, line);
    else if (line.startsWith('sync (')) entry.job.syncs ||= Infinity;
    else if (line.startsWith('latency')) entry.depth = /depth=(\d+)/.exec(line)?.[1];
    else if (this.side) this.addLatencies(this.side, line);
  }

  finish(): FioRun {
    if (this.damage) return { jobs: [], damage: this.damage };
    const reports = [...this.earlierHosts, this.entries]
      .map((report) => report.filter(({ job }) => job.name !== ALL_CLIENTS))
      .filter(({ length }) => length > 0);
    const jobs = reports.flatMap((report, i) =>
      report.map((entry) => ({
        ...this.withOptions(entry, report),
        host: reports.length > 1 ? `host ${i + 1}` : '',
      })),
    );
    return { jobs, diskRequests: this.diskRequests };
  }

  private get isClient(): boolean {
    return this.headings.some(({ host }) => host !== '');
  }

  private addSide(job: JobResult, direction: Direction, iops: number, line: string): void {
    const [, first = '', decimal] = BANDWIDTH.exec(line) ?? [];
    const bytesPerSecond = decimal ? amountOf(decimal, 1000) : amountOf(first, 1024);
    const seconds = Number(/(\d+)msec/.exec(line)?.[1] ?? 0) / 1000;
    this.side = { iops, bytesPerSecond, seconds };
    if (iops > 0 || bytesPerSecond > 0) job.sides[direction] = this.side;
    // Under one request a second it prints 0.
    this.side.iops ||= 0.5;
  }

  private addLatencies(side: Side, line: string): void {
    const [, key, unit, min, max, mean] = LATENCY.exec(line) ?? PERCENTILES.exec(line) ?? [];
    if (key !== 'slat' && key !== 'clat' && key !== 'lat') return;
    const toNs = NANOSECONDS[unit];
    const of = (side[key] ??= { meanNs: 0, minNs: 0, maxNs: 0, percentiles: [] });
    if (mean === undefined) this.percentiles = { of, toNs };
    else
      Object.assign(of, {
        meanNs: Number(mean) * toNs,
        minNs: amountOf(min, 1000) * toNs,
        maxNs: amountOf(max, 1000) * toNs,
      });
  }

  /** The counts give IOPS more closely than its three digits do. Some versions print 11,990 as `11.0k`. */
  private addCounts(job: JobResult, line: string): void {
    const [reads, writes, , syncs] = /total=(.*?),? short/.exec(line)?.[1].match(/\d+/g)?.map(Number) ?? [];
    job.syncs = syncs || job.syncs;
    for (const [side, count] of [
      [job.sides.read, reads],
      [job.sides.write, writes],
    ] as const) {
      if (side === undefined && count > 0 && !job.sides.mixed) this.damage = 'some of its lines are missing';
      if (side === undefined) continue;
      const counted = count / side.seconds;
      const slack =
        side.iops >= 1e4 && side.iops < 1e5 && side.iops % 1000 === 0 ? 1000 : Math.max(1, side.iops / 100);
      if (Math.abs(counted - side.iops) <= slack) side.iops = counted;
    }
    this.side = undefined;
  }

  /** With `group_reporting`, one entry stands for every section of its group. */
  private withOptions({ job, depth }: Entry, report: Entry[]): JobResult {
    const inGroup = this.headings.filter(({ group }) => group === job.group);
    const isAlone = report.every((each) => each.job === job || each.job.group !== job.group);
    const headings = isAlone ? inGroup : inGroup.filter(({ name }) => name === job.name);
    const isOfCommand = this.command?.get('name') === job.name && this.headings.length <= 1;
    const options = new Map(
      [...(isOfCommand ? (this.command ?? []) : [])].map(([name, value]) => [name, [value.toLowerCase()]]),
    );
    if (depth !== undefined) options.set('iodepth', [depth]);
    if (headings.length === 0) return { ...job, options, hasAllOptions: isOfCommand };
    for (const name of ['readwrite', 'blocksize', 'bsrange', 'bssplit']) options.delete(name);
    for (const name of ['rw', 'ioengine', 'iodepth'])
      options.set(
        name,
        headings.map((heading) => heading.options[name]),
      );
    const used = headings.flatMap(({ sizes }) => [job.sides.read && sizes[0], job.sides.write && sizes[1]]);
    const mixed = used.find((range) => range && range[0] !== range[1]);
    if (mixed) options.set('bsrange', [mixed.join('-')]);
    else
      options.set(
        'bs',
        headings.map(({ sizes }) => sizes.map(([min]) => min).join(',')),
      );
    return { ...job, options, hasAllOptions: isOfCommand };
  }
}

/** Undefined for a command of several jobs, whose options would have to be told apart. */
function optionsOfCommand(words: string): Map<string, string> | undefined {
  const pairs = [...words.matchAll(/(?:^|\s)--?(\w[\w-]*)(?:[= ]["']?([^\s"'-][^\s"']*))?/g)];
  const isOneJob = pairs.filter(([, name]) => name === 'name').length === 1;
  return isOneJob ? new Map(pairs.map(([, name, value = '']) => [name, value])) : undefined;
}

/** None if the text holds no results. */
export function readTextOutput(text: string): FioRun[] {
  const runs: RunReader[] = [];
  let command: Map<string, string> | undefined;
  let startsRun = true;
  for (const written of stripVTControlCharacters(text)
    .replace(CONTINUATION, ' ')
    .split(/\r\n?|\n/)) {
    const line = written.slice(-MAX_LINE).trim().replace(/\s+/g, ' ').replace(PROGRESS, '');
    const [heading, job, words] = [HEADING.exec(line), JOB.exec(line), COMMAND.exec(line)?.[1]];
    const run = runs.at(-1);
    if (words !== undefined && !heading && !job) {
      command = optionsOfCommand(words);
      startsRun = true;
    } else if (
      (heading || job) &&
      (startsRun || (heading ? run?.hasResults : job && run?.isAnotherRun(job)))
    ) {
      runs.push(new RunReader(command));
      command = undefined;
      startsRun = false;
    }
    if (heading) runs.at(-1)?.headings.push(headingOf(heading));
    else if (job) runs.at(-1)?.addJob(job);
    else run?.read(line);
  }
  return runs.filter(({ hasResults }) => hasResults).map((run) => run.finish());
}
