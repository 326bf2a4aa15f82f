import type { Request } from '../../../engine/request';
import { File } from '../files';
import { Links, List, NONE } from '../lists';
import { PageIndex } from '../page-index';

export class MappedFile extends File {
  /** The frames that hold its pages. */
  readonly frames = new List();
}

/** The 4 KiB frames of a file system in PM, and which page of which file each holds. */
export class Frames {
  private readonly pages = new PageIndex();
  private readonly links = new Links();
  /** Oldest first, which keeps neighbours together. */
  private readonly free = new List();
  /** By script: the frames that it gives up. */
  private readonly retired: (List | undefined)[] = [];
  private created = 0;

  allocate(): number {
    return this.free.length > 0 ? this.links.shift(this.free) : this.created++;
  }

  find(file: MappedFile, page: number): number {
    return this.pages.find(file.number, page);
  }

  /** Returns the frame that held the page until now, for the caller to retire, or `NONE`. */
  place(file: MappedFile, page: number, frame: number): number {
    const old = this.unmap(file, page);
    this.pages.put(frame, file.number, page);
    this.links.push(file.frames, frame);
    return old;
  }

  /** Takes the pages from `start` up to `end` out of a file, and tells `listener` of each one's frame. */
  clear(file: MappedFile, start: number, end: number, listener: { cleared(frame: number): void }): void {
    if (end - start < file.frames.length) {
      for (let page = start; page < end; page++) this.remove(file, page, listener);
      return;
    }
    for (let frame = file.frames.first; frame !== NONE;) {
      const page = this.pages.indexOf(frame);
      frame = this.links.after(frame);
      if (page >= start && page < end) this.remove(file, page, listener);
    }
  }

  /** Recovery may need the frame until the script is over, so it is only free once that is `release`d. */
  retire(frame: number, script: Request): void {
    while (this.retired.length <= script.id) this.retired.push(undefined);
    this.links.push((this.retired[script.id] ??= new List()), frame);
  }

  release(script: Request): void {
    const list = script.id < this.retired.length ? this.retired[script.id] : undefined;
    if (list === undefined) return;
    while (list.length > 0) this.links.push(this.free, this.links.shift(list));
  }

  private remove(file: MappedFile, page: number, listener: { cleared(frame: number): void }): void {
    const frame = this.unmap(file, page);
    if (frame !== NONE) listener.cleared(frame);
  }

  /** Returns the frame that held the page, or `NONE`. */
  private unmap(file: MappedFile, page: number): number {
    const frame = this.find(file, page);
    if (frame === NONE) return NONE;
    this.pages.remove(frame);
    this.links.remove(file.frames, frame);
    return frame;
  }
}
