import { type MeterTable } from '../../../schema/meters';
import type { LayerInRun } from '../../shared/declaration';
import { fastShareMeter, modelMeters } from '../../shared/meters';

export const splitMeters: MeterTable<LayerInRun> = {
  ...fastShareMeter,
  ...modelMeters,
};
