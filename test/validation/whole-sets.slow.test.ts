import { expect } from 'vitest';
import { sharedTest } from '../support';
import { heldOutErrors, optaneStudyError } from './reference-data';

sharedTest('the median error over the OptaneStudy curves is at most 15%', () => {
  for (const curves of ['threads', 'size']) {
    for (const device of ['optane-pm', 'dram'])
      expect(optaneStudyError(curves, device).error).toBeLessThanOrEqual(0.15);
  }
});

sharedTest("a third of a real sweep predicts the rest: an SSD's IOPS, and a disk's IOPS and P99", () => {
  const [ssd, disk] = ['samsung-860-pro-sata', 'samsung-f1-7200rpm-hdd'].map(heldOutErrors);
  expect(ssd.iops.error).toBeLessThanOrEqual(0.07);
  expect(disk.iops.error).toBeLessThanOrEqual(0.15);
  expect(disk.p99.error).toBeLessThanOrEqual(0.25);
});
