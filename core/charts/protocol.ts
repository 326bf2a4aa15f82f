// What the extension and its renderer say to each other.
import type { Report } from '../experiments/result';
import type { View } from './figures/view';

/** A cell output that holds a `ShownReport`. */
export const REPORT_MIME = 'application/vnd.tierbook.report+json';
/** One that holds a list of `Verdict`s. */
export const VERDICTS_MIME = 'application/vnd.tierbook.verdicts+json';
/** One that holds a list of `StackSummary`s. */
export const STACKS_MIME = 'application/vnd.tierbook.stacks+json';
/** One that holds a list of `ShownProblem`s. */
export const PROBLEMS_MIME = 'application/vnd.tierbook.problems+json';
export const RENDERER_ID = 'tierbook-renderer';

export const EXPORT_FORMATS = ['png', 'svg', 'pdf', 'csv', 'json', 'html'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ShownReport extends Report {
  /** In words, while it runs and that can be told. */
  timeLeft?: string;
  /** Whether it is an experiment's own, and no chart's or profile's. */
  canExplore?: boolean;
}

export interface ShownProblem {
  severity: 'error' | 'warning';
  /** Its line, and its cell if that is another. */
  where: string;
  message: string;
}

/** An output's metadata. The stamp is a hash of all that the output was made from. */
export interface Stamped {
  stamp?: string;
}

/** Which report a button stands under, and what the reader has made of it. */
export interface Shown extends Stamped {
  name: string;
  view: View;
}

export type ButtonMessage =
  | ({ type: 'export'; format: ExportFormat } & Shown)
  | ({ type: 'copyData' } & Shown)
  | { type: 'chooseSize' };

/** Asks whether an output that reads as running has ended. */
export interface AskEnded extends Stamped {
  type: 'askEnded';
  outputId: string;
  name: string;
}

export type RendererMessage = ButtonMessage | AskEnded | { type: 'askStale' };

/** The stamps of the outputs that edits have overtaken, or the report that an output ended with. */
export type HostMessage = { stale: string[] } | { outputId: string; ended: ShownReport };
