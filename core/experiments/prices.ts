import type { Measurement } from '../engine/measurement';
import { sum } from '../engine/statistics';
import { partsOf, priceOf } from '../layers/price';
import type { RunContext } from './run-context';

/** Reports what the stack costs, and its throughput for the money, where its devices have prices. */
export function reportPrices(
  { spec, simulation, workload, miniature }: RunContext,
  { tallies }: Measurement,
): void {
  const meters = simulation.meters.of('stack', 'stack');
  const parts = partsOf(
    (miniature?.real ?? spec).hierarchy,
    miniature?.footprintBytes ?? ((blockBytes) => workload.footprintBytes(blockBytes)),
  );
  const [price, layerPrice] = [priceOf(parts), priceOf(parts.slice(0, -1))];
  const per = (dollars: number, key: 'bytes' | 'requests') => (): number =>
    sum(tallies.map(({ sinceStart }) => sinceStart[key])) / dollars;
  if (price) {
    meters.constant('price', 'number', price);
    meters.rate('bandwidthPerDollar', 'bandwidth', per(price, 'bytes'));
    meters.rate('iopsPerDollar', 'rate', per(price, 'requests'));
  }
  if (layerPrice) {
    meters.constant('layerPrice', 'number', layerPrice);
    meters.rate('bandwidthPerLayerDollar', 'bandwidth', per(layerPrice, 'bytes'));
  }
}
