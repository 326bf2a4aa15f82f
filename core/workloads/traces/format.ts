import type { BatchSource } from '../../engine/batch';
import type { Columns } from './columns';
import type { ByteStream } from './input/bytes';
import type { LineNumbers, Lines } from './lines';
import type { Remarks } from './remarks';
import type { PieceTaker } from './table/pieces';
import type { Volumes } from './volumes';

/** What the user has said about a trace. */
export interface TraceChoice {
  format?: string;
  columns?: Columns;
  /** What one of its times is worth, in seconds. */
  timeUnit?: number;
  /** Of a request, for traces that do not record sizes. */
  size: number;
  /** The stage of the block layer to count, where several files must agree on one. */
  stage?: string;
}

/** The start of a trace, from which its format is told. */
export interface Sample extends TraceChoice {
  path: string;
  bytes: Uint8Array;
  /** Its first whole lines, and all the whole lines in `bytes`; none if it is not text. */
  lines: string[];
  allLines: string[];
  /** For what `interpret` assumes or leaves unused. `detect` adds nothing. */
  remarks: Remarks;
}

export interface ReaderOptions {
  /** For traces that do not record sizes. */
  sizeBytes: number;
  volumes: Volumes;
  /** For what the reader leaves out or changes. */
  remarks: Remarks;
  /** To be filled in with the line, or the record, that each row of the latest batch came from. */
  lineNumbers: LineNumbers;
  /** Set where other threads stand by to scan a table's text. */
  pieces?: PieceTaker;
  /** Told of each line that cannot be read. If it returns, the line is skipped. */
  onBadLine(lines: Lines, cause: string): void;
}

/** What a reader is given: the same content as bytes or as lines. It uses one of them. */
export interface TraceInput {
  path: string;
  bytes: ByteStream;
  lines: Lines;
}

/** A time in two parts that add up to it, since one number cannot hold a date to the nanosecond. */
export interface Instant {
  seconds: number;
  ns: number;
}

/** Gives times as the file has them, less the first. They may go backwards. */
export interface TraceReader extends BatchSource {
  /** The first request's time on the file's own clock, once that has been read. */
  readonly origin: Instant;
  /** Set by a reader that can tell at no cost that time in its latest batch only stands still or ticks on. */
  readonly isInOrder?: boolean;
}

/** How one file will be read. */
export interface Reading {
  /** Its fields and units, for the user to confirm. */
  layout: string;
  hasTimes: boolean;
  /** Without addresses, requests can only be objects. */
  hasAddresses: boolean;
  hasTtls?: boolean;
  /** For a log of the block layer: the best stage to count that its start shows, or else empty. */
  stage?: string;
  open(input: TraceInput, options: ReaderOptions): TraceReader;
}

/** Strongest first. Two formats with the strongest evidence found make a file ambiguous. */
export const EVIDENCE = ['signature', 'layout', 'header', 'guess'] as const;
export type Evidence = (typeof EVIDENCE)[number];

export interface TraceFormat {
  name: string;
  description: string;
  /** Which of the user's choices it heeds, since they make no sense for most formats. */
  heeds?: ('columns' | 'timeUnit')[];
  /** What shows that the sample is in this format, if anything does. */
  detect(sample: Sample): Evidence | undefined;
  /** For a sample that no format fits: how it just misses this one, if it does. */
  resemblance?(sample: Sample): string | undefined;
  /** Throws an `InputError` if the sample cannot be read in this format. */
  interpret(sample: Sample): Reading;
}
