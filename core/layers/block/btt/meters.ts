import { type MeterTable, totalMeter } from '../../../schema/meters';

export const bttMeters: MeterTable = {
  laneWaits: totalMeter('number', 'Waits for a lane', 'How often a request found its lane taken.'),
};
