import { Registry } from '../../schema/structures';
import { hotspot } from './hotspot';
import { latest } from './latest';
import { normal } from './normal';
import { pareto } from './pareto';
import type { PatternDeclaration } from './pattern';
import { runs } from './runs';
import { sequential } from './sequential';
import { shuffled } from './shuffled';
import { strided } from './strided';
import { uniform } from './uniform';
import { zipf } from './zipf';
import { zones } from './zones';

export const patterns = new Registry<PatternDeclaration>('pattern', [
  uniform,
  shuffled,
  sequential,
  strided,
  runs,
  zipf,
  latest,
  hotspot,
  zones,
  pareto,
  normal,
]);
