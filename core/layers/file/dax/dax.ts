import { Op, type Request } from '../../../engine/request';
import { type Options, options } from '../../../schema/structures';
import { cost, systemCallNs } from '../../shared/costs';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { File, Files, PAGE_BYTES, pageAt, pagesIn } from '../../shared/files';
import { Space } from '../../shared/pm/space';
import { Guard, Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { ext4 } from '../ext4/ext4';
import { Ext4 } from '../ext4/file-system';
import { ext4Meters } from '../ext4/meters';
import { ext4Keys, smallerExt4 } from '../ext4/options';

const FITTED = "Fitted to the NVPC authors' baseline measurements.";

const keys = {
  ...ext4Keys,
  readPageCost: cost('270ns', `Mapping a page to read, besides the copy. ${FITTED}`),
  writeCost: cost('850ns', `What a write call costs beyond a read call. ${FITTED}`),
  writePageCost: cost('120ns', `Mapping a page to write, besides the zeroing and the copy. ${FITTED}`),
};
type DaxOptions = Options<typeof keys>;

/** The path from a system call to Ext4's blocks, with no page cache between. Writes hold the inode's lock. */
class Dax extends ScriptedLayer {
  private readonly files: Files<File>;
  private readonly space: Space;
  private readonly systemCallNs: number;

  constructor(
    private readonly settings: DaxOptions,
    context: LayerContext,
  ) {
    const fileSystem = new Ext4({ ...settings, systemCall: 0 }, context, true);
    super({ ...context, below: fileSystem, belowUnderstands: { names: true } }, context.below, PAGE_BYTES);
    this.files = new Files(context.workload, () => new File());
    this.space = new Space(context);
    this.systemCallNs = systemCallNs(settings, context);
  }

  protected entryNs(): number {
    return this.systemCallNs;
  }

  protected serve(piece: Request): void {
    const { plan, settings } = this;
    const { op, offsetBytes, sizeBytes, isSync } = piece;
    this.space.account(piece);
    if (op > Op.Write) return plan.pass(piece);
    const pages = pagesIn(offsetBytes + sizeBytes) - pageAt(offsetBytes);
    // A synchronous write waits for its commit without the lock, so that commits can be shared.
    if (!isSync)
      plan.lock(Guard.File, this.files.get(piece.file).number, op === Op.Read ? Hold.Shared : Hold.Exclusive);
    plan.compute(
      op === Op.Read ? pages * settings.readPageCost : settings.writeCost + pages * settings.writePageCost,
    );
    plan.pass(piece);
  }
}

export const dax: LayerDeclaration<DaxOptions> = {
  name: 'dax',
  title: 'DAX',
  description:
    'Ext4 with direct access to the persistent memory below it. Data is written in place, and only metadata is ' +
    'journalled.',
  options: options(keys),
  meters: ext4Meters,
  kernelPart: 'file system',
  makesBlocks: true,
  understands: { names: true, syncWrites: true },
  smaller: smallerExt4,
  create: (settings, context) => new Dax(settings, context),
  recover: (settings, survivors) => ext4.recover?.(settings, survivors) ?? survivors.below,
};
