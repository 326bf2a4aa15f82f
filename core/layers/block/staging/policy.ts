import type { Simulation } from '../../../engine/simulation';
import type { BufferPolicy, BufferState } from '../../shared/driver/buffer-policy';

/** In all of them a flush is the work of the one thread that asked for it. */
export interface StagingPolicy<O = unknown> {
  name: string;
  /** As charts and tables write it, where a capital is not enough. */
  title?: string;
  /** Goes on from its name, as in "`lru` evicts…". */
  description: string;
  /** Whether it divides the cache into sub-buffers, which it empties in bulk. */
  hasSubBuffers?: boolean;
  /**
   * Returns what makes the policy of each sub-buffer.
   * `options` are the layer's: a policy's keys sit beside the others, so that sweeps reach them.
   */
  create(options: O, simulation: Simulation): (buffer: BufferState) => BufferPolicy;
}
