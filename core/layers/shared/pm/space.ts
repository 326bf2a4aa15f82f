import { Op, type Request } from '../../../engine/request';
import { InputError } from '../../../schema/input-error';
import { formatQuantity } from '../../../schema/units';
import type { LayerContext } from '../declaration';
import { File, Files, PAGE_BYTES, pagesIn } from '../files';

/** A file system with nothing but PM has nowhere to put data that does not fit, so the run is refused. */
export class Space {
  private usedBytes: number;
  private readonly firstBytes: number;
  private readonly files: Files<File>;

  constructor(private readonly context: LayerContext) {
    const { workload, bottom } = context;
    this.files = new Files(workload, () => new File());
    this.usedBytes = this.firstBytes =
      bottom.capacityBytes < 2 ** 52 ? workload.footprintBytes(PAGE_BYTES) : 0;
    this.check('the dataset is');
  }

  /** Follows files as they grow and shrink. A trace's footprint already holds all that it will touch. */
  account(request: Request): void {
    const { op } = request;
    if (op !== Op.Write && op !== Op.Delete && op !== Op.Create) return;
    const file = this.files.get(request.file);
    const before = file.lengthBytes;
    if (op === Op.Write) file.lengthBytes = Math.max(before, request.offsetBytes + request.sizeBytes);
    else file.clear(request);
    if (before === Infinity) return;
    const pages = pagesIn(file.lengthBytes) - pagesIn(before);
    // A write far past the end leaves a hole, which takes no room.
    this.usedBytes += Math.min(pages, pagesIn(request.sizeBytes)) * PAGE_BYTES;
    this.check('the files have grown to');
  }

  private check(what: string): void {
    const { name, bottom, simulation } = this.context;
    // A miniature's files grow out of all proportion, so only their first size is scaled up.
    const usedBytes = this.usedBytes + (simulation.scale - 1) * this.firstBytes;
    if (usedBytes <= bottom.capacityBytes) return;
    throw new InputError(
      `${name} keeps all data on its device, which holds ${formatQuantity(bottom.capacityBytes, 'bytes')}, but ` +
        `${what} ${formatQuantity(usedBytes, 'bytes')}; raise the device's \`capacity\` or \`dimms\``,
    );
  }
}
