import type { BatchSource } from '../../engine/batch';
import type { Weight } from './remarks';

/** What planning a run needs to know of its trace. */
export interface TraceTraits {
  hasTimes: boolean;
  hasAddresses: boolean;
  hasTtls: boolean;
}

/** What there is to say of a trace, as far as it has been read. */
export interface Account {
  name: string;
  format: string;
  layout: string;
  volumes: number;
  remarks: Record<Weight, string[]>;
  /** The error to give if it has no reads or writes. */
  emptiness: string;
}

/** The requests of one pass over a trace: parsed from its files, or kept from an earlier parse. */
export interface TraceContent {
  readonly traits: TraceTraits;
  /** How far the latest pass has come, from 0 to 1. */
  readonly progress: number;
  /** Starts a pass. Its times count from the start of the span that the user keeps. */
  open(): BatchSource;
  account(): Account;
  /** Gives back any descriptors. It can still be opened again. */
  close(): void;
}
