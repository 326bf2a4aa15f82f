// The meters that every device has, and those of a network.
import { having, type MeterTable, reportedOnly, seriesMeter, totalMeter } from '../schema/meters';
import type { DeviceOptions } from './device';
import type { NetworkOptions } from './network';

export const utilisationMeter: MeterTable = {
  utilisation: seriesMeter(
    'share',
    'Utilisation',
    'The share of the time that the busiest of its resources worked.',
  ),
};

export const deviceMeters: MeterTable<{ options: DeviceOptions }> = {
  ...utilisationMeter,
  iops: seriesMeter('rate', 'IOPS', 'The reads and writes that it completed, each second.'),
  bandwidth: seriesMeter('bandwidth', 'Bandwidth', 'The bytes that it read and wrote, each second.'),
  latencyMean: seriesMeter('time', 'Mean latency', "From a request's arrival at it to its completion."),
  reads: totalMeter('number', 'Reads', 'The reads that it completed.'),
  writes: totalMeter('number', 'Writes', 'The writes that it completed.'),
  bytesRead: totalMeter('bytes', 'Bytes read', 'What was read from it.'),
  bytesWritten: totalMeter('bytes', 'Bytes written', 'What was written to it.'),
  ...reportedOnly(having('capacity'), {
    capacity: totalMeter('bytes', 'Capacity', 'Its `capacity`.'),
  }),
  ...reportedOnly(having('pricePerGB'), {
    pricePerGB: totalMeter('number', 'Price per GB ($)', 'Its `pricePerGB`.'),
  }),
};

export const networkMeters: MeterTable<{ options: NetworkOptions }> = {
  readBandwidth: seriesMeter(
    'bandwidth',
    'Read bandwidth',
    'The bytes that it carried towards the host, each second.',
  ),
  writeBandwidth: seriesMeter(
    'bandwidth',
    'Write bandwidth',
    'The bytes that it carried away from the host, each second.',
  ),
  ...reportedOnly(having('bandwidth'), utilisationMeter),
};
