import { grown } from '../../../engine/arrays';
import { Op } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { AttachedDevice } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { List } from '../../shared/lists';
import { Mutex, Task, TaskPool, type Then } from '../../shared/task';
import { PageMemory } from '../page-cache/memory';
import { PageFlag, type Pages } from '../page-cache/pages';
import type { Nvm } from './nvm';
import type { NvpcOptions } from './options';

/** Past this many unfinished copies no page is demoted, so a slow NVM holds nobody up. */
const MAX_MIGRATIONS = 256;
/** The kernel pins a frame during a copy. Here cached pages have addresses of their own, so a late one harms no log. */
const CACHE_VOLUME = 1;

/**
 * The NVM-extended page cache (§4.2): DRAM's victims move to NVM, clean or dirty, where a clock with counters
 * keeps them.
 */
export class ExtendedMemory extends PageMemory {
  nvmPages = 0;
  nvmHits = 0;
  demotions = 0;
  promotions = 0;
  /** Is given each dirty page that the clock would evict. */
  onDirtyVictim: ((page: number) => void) | null = null;
  private readonly clock = new List();
  /** By page. */
  private frames = new Int32Array(256);
  private counters = new Uint8Array(256);
  private readonly migrations: TaskPool<Task>;
  private readonly thread = new Mutex();
  private migrating = 0;

  constructor(
    pages: Pages,
    dram: AttachedDevice,
    dramPages: number,
    private readonly nvm: Nvm,
    private readonly options: NvpcOptions,
    simulation: Simulation,
  ) {
    super(pages, dram, dramPages);
    this.migrations = new TaskPool<Task>(() => new Task(simulation, null));
    nvm.reclaimers.push((frames) => this.evictFromNvm(frames));
  }

  override get heldPages(): number {
    return super.heldPages + this.nvmPages;
  }

  override get roomPages(): number {
    return (
      super.roomPages +
      (this.options.extendCache ? this.nvm.capacityFrames - 2 * this.nvm.watermarkFrames : 0)
    );
  }

  override free(page: number): void {
    if (!this.pages.has(page, PageFlag.InNvm)) return super.free(page);
    if (!this.pages.has(page, PageFlag.Parked)) this.links.remove(this.clock, page);
    this.leaveNvm(page);
    this.pages.remove(page);
  }

  override copy(task: Task, op: Op, page: number, sizeBytes: number): void {
    if (!this.pages.has(page, PageFlag.InNvm)) return super.copy(task, op, page, sizeBytes);
    task.send(this.nvm.device, op, CACHE_VOLUME, this.frames[page] * PAGE_BYTES, sizeBytes);
  }

  override touch(page: number): void {
    const { pages, counters } = this;
    if (!pages.has(page, PageFlag.InNvm)) return super.touch(page);
    this.nvmHits++;
    counters[page] = Math.min(counters[page] + 1, this.options.promoteAt);
    // One that was waiting to leave is in use again.
    if (pages.has(page, PageFlag.Parked)) this.links.push(this.clock, page);
    pages.unset(page, PageFlag.Parked);
    if (counters[page] < this.options.promoteAt || this.migrating >= MAX_MIGRATIONS) return;
    // Off the clock first, or making room might evict it.
    this.links.remove(this.clock, page);
    if (!this.makeRoom()) return this.links.push(this.clock, page);
    const migration = this.beginMigration(page);
    this.leaveNvm(page);
    this.admit(page);
    pages.set(page, PageFlag.Referenced);
    super.touch(page);
    this.endMigration(migration, page);
    this.promotions++;
  }

  override unpark(page: number): void {
    const { pages } = this;
    if (!pages.has(page, PageFlag.InNvm)) return super.unpark(page);
    if (pages.has(page, PageFlag.Parked)) this.links.unshift(this.clock, page);
    pages.unset(page, PageFlag.Parked);
  }

  /**
   * A page that the disk is reading or writing cannot move. A dirty one cannot give its frame up at once, so it
   * leaves the last free frames to the log.
   */
  protected override canLeave(page: number): boolean {
    if (super.canLeave(page)) return true;
    if (this.pages.has(page, PageFlag.Loading | PageFlag.Writing)) return false;
    return this.makeRoomToDemote() && this.nvm.hasSpareFrame;
  }

  protected override evict(page: number): void {
    if (!this.makeRoomToDemote()) return super.evict(page);
    if (page >= this.frames.length) {
      this.frames = grown(this.frames, page);
      this.counters = grown(this.counters, page);
    }
    const migration = this.beginMigration(page);
    this.frames[page] = this.nvm.take();
    this.counters[page] = 0;
    this.pages.set(page, PageFlag.InNvm);
    this.links.push(this.clock, page);
    this.endMigration(migration, page);
    this.nvmPages++;
    this.demotions++;
  }

  private makeRoomToDemote(): boolean {
    return this.options.extendCache && this.migrating < MAX_MIGRATIONS && this.nvm.makeRoom(1);
  }

  private evictFromNvm(frames: number): void {
    const { pages, links, clock, counters } = this;
    for (let left = frames; left > 0 && clock.length > 0;) {
      const page = links.shift(clock);
      if (counters[page] > 0) {
        counters[page]--;
        links.push(clock, page);
      } else if (pages.has(page, PageFlag.Busy)) {
        pages.set(page, PageFlag.Parked);
        if (pages.has(page, PageFlag.Dirty)) this.onDirtyVictim?.(page);
      } else {
        this.leaveNvm(page);
        super.evict(page);
        left--;
      }
    }
  }

  private leaveNvm(page: number): void {
    this.nvm.free(this.frames[page]);
    this.pages.unset(page, PageFlag.InNvm);
    this.nvmPages--;
  }

  /** One kernel thread reads each page where it is, and then writes it where it has gone. */
  private beginMigration(page: number): Task {
    const migration = this.migrations.take(null).spend(this.options.allocateCost);
    this.migrating++;
    this.copy(migration, Op.Read, page, PAGE_BYTES);
    return migration;
  }

  private endMigration(migration: Task, page: number): void {
    this.copy(migration, Op.Write, page, PAGE_BYTES);
    this.thread.acquire(migration, this.migrate);
  }

  private readonly migrate: Then<Task> = (migration) => migration.run(this.migrated);

  private readonly migrated: Then<Task> = (migration) => {
    this.migrating--;
    this.migrations.release(migration);
    this.thread.release();
  };
}
