import type { Layer } from '../../engine/layer';

/** Where a layer with a device of its own can send a request. */
export interface Sides {
  device: Layer;
  below: Layer;
}
