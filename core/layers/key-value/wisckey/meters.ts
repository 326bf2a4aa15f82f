import { type MeterTable, seriesMeter } from '../../../schema/meters';
import { treeMeters } from '../../shared/meters';

export const wisckeyMeters: MeterTable = {
  ...treeMeters,
  treeReadsPerGet: seriesMeter('number', 'Tree reads per get', 'Pages of the tree that a get reads.'),
};
