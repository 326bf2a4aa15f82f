// What the extension and its renderer say to each other about Explore.
import type { Report } from '../experiments/result';

/** By a control's path: the value that the reader has chosen, as it would be written. */
export type Choices = Record<string, string>;

export interface Control {
  /** A sweep's path, or `on`. */
  path: string;
  title: string;
  description: string;
  /** What the notebook has, or else the default. Empty if there is neither. */
  value: string;
  /** A quantity's values are only steps, and any other can be typed. */
  isQuantity: boolean;
  values: string[];
  /** For each value, as a chart would write it. */
  labels: string[];
  /** The others are shown on request. */
  isMain: boolean;
}

/** What writing a choice into the cell would do, in sentences. */
export interface Preview {
  changes: string[];
  warnings: string[];
}

export interface ExploreRequest {
  type: 'explore';
  /** `try` runs the choices, `write` puts them into the cell, and `end` only stops what is running. */
  action: 'try' | 'write' | 'end';
  outputId: string;
  /** Counts up, so that a late answer to an older request can be told. */
  serial: number;
  stamp?: string;
  name: string;
  choices: Choices;
  /** What the reader was told. A write that would now do otherwise is refused. */
  preview?: Preview;
}

export interface ExploreAnswer {
  outputId: string;
  serial: number;
  explored: {
    controls?: Control[];
    preview?: Preview;
    report?: Report;
    timeLeft?: string;
    /** Why the request was refused. */
    problem?: string;
  };
}
