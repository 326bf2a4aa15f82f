import { type MeterTable, seriesMeter } from '../../schema/meters';

export const memoryMeters: MeterTable = {
  amplification: seriesMeter(
    'number',
    'Amplification',
    'The bytes that the media read and wrote, over those that were asked for.',
  ),
};
