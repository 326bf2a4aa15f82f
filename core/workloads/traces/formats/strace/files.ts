// What a traced program's descriptors refer to, as far as its system calls show.

export interface TracedFile {
  /** Stays the same when the file is renamed, and is never used again once it is deleted. */
  key: string;
  /** The furthest byte seen, unless a call has shown its length. */
  lengthBytes: number;
  isLengthKnown: boolean;
  /** Whether its cached pages have been dropped since its last read or write. */
  isDropped: boolean;
}

export interface OpenFile {
  path: string;
  /** Absent for pipes, sockets, terminals and the like. */
  file?: TracedFile;
  positionBytes: number;
  appends: boolean;
  isDirect: boolean;
  isAdvisedRandom: boolean;
  /** What each write makes durable: `data` with O_DSYNC, `all` with O_SYNC. */
  syncs: 'data' | 'all' | undefined;
}

type Table = Map<number, OpenFile>;

/** Block devices have all manner of names, so it is the others that are listed. `-yy` says which a device is. */
const OTHER_DEVICES = `
  null zero full u?random hwrng tty.* pts/.* ptmx console std(in|out|err) fd/.* kmsg log k?mem port shm/.* hugepages/.* mqueue/.*
  fuse cuse kvm kfd zfs autofs rfkill uinput binder ashmem (dri|snd|input|net|bus|cpu|vfio|infiniband|dma_heap|accel)/.*
  (nvidia|vhost|video|hidraw|rtc|watchdog|tpm|ptp|i2c|spidev|gpio|fb|hvc|vport|vcs|ipmi|uio).* nvme\\d+ mapper/control loop-control`;
const NOT_STORAGE = new RegExp(
  `^/(proc|sys)/|^/dev/(${OTHER_DEVICES.trim().split(/\s+/).join('|')})$|<char |^[\\w-]+:(\\[|inode)|^anon_inode:|^/memfd:`,
);

/** Whether the flags of a call have this one. O_DIRECTORY is not O_DIRECT, and a path is no flag. */
export const hasFlag = (args: string, flag: string): boolean =>
  args.includes(flag) &&
  args
    .replace(/"(?:[^"\\]|\\.)*"|<[^>]*>/g, '')
    .split(/\W+/)
    .includes(flag);

export class TracedFiles {
  private readonly byPath = new Map<string, TracedFile>();
  /** Processes that were seen to fork have their own. All others are taken for threads of the first. */
  private readonly tables = new Map<string, Table>();
  private readonly firstTable: Table = new Map();
  private created = 0;

  open(pid: string, descriptor: number, path: string, flags: string): OpenFile {
    const file = this.fileAt(path);
    const opened: OpenFile = {
      path,
      file,
      positionBytes: 0,
      appends: hasFlag(flags, 'O_APPEND'),
      isDirect: hasFlag(flags, 'O_DIRECT'),
      isAdvisedRandom: false,
      syncs: hasFlag(flags, 'O_SYNC') ? 'all' : hasFlag(flags, 'O_DSYNC') ? 'data' : undefined,
    };
    this.tableOf(pid).set(descriptor, opened);
    return opened;
  }

  /** `path` is what `strace -y` shows beside the descriptor, which settles any doubt. */
  find(pid: string, descriptor: number, path: string | undefined): OpenFile | undefined {
    const known = this.tableOf(pid).get(descriptor);
    const isSame =
      known &&
      (path === undefined || known.path === path || (known.file && known.file === this.byPath.get(path)));
    return isSame || path === undefined ? known : this.open(pid, descriptor, path, '');
  }

  /** Undefined for what is not on a disk. */
  fileAt(path: string): TracedFile | undefined {
    if (NOT_STORAGE.test(path)) return undefined;
    const file = this.byPath.get(path) ?? {
      key: String(this.created++),
      lengthBytes: 0,
      isLengthKnown: false,
      isDropped: false,
    };
    this.byPath.set(path, file);
    return file;
  }

  /** Makes a descriptor refer to `opened`, or to nothing. */
  assign(pid: string, descriptor: number, opened: OpenFile | undefined): void {
    if (opened) this.tableOf(pid).set(descriptor, opened);
    else this.tableOf(pid).delete(descriptor);
  }

  spawn(parent: string, child: string, sharesFiles: boolean): void {
    this.tables.set(child, sharesFiles ? this.tableOf(parent) : new Map(this.tableOf(parent)));
  }

  exit(pid: string): void {
    this.tables.delete(pid);
  }

  /** Returns the file that had this name, if it was seen. */
  unlink(path: string): TracedFile | undefined {
    const name = this.nameFor(path);
    const file = this.byPath.get(name);
    this.byPath.delete(name);
    return file;
  }

  /** Returns the file that was replaced, if any. */
  rename(from: string, to: string): TracedFile | undefined {
    const oldName = this.nameFor(from);
    const newName = to.startsWith('/') ? to : oldName.slice(0, oldName.length - from.length) + to;
    const [file, replaced] = [this.unlink(oldName), this.unlink(newName)];
    if (file) this.byPath.set(newName, file);
    return replaced;
  }

  /** The file with this name, if it was seen. */
  named(path: string): TracedFile | undefined {
    return this.byPath.get(this.nameFor(path));
  }

  /** `-y` shows whole paths for descriptors, while a call's own argument may be relative. */
  private nameFor(path: string): string {
    if (this.byPath.has(path) || path.startsWith('/')) return path;
    for (const known of this.byPath.keys()) if (known.endsWith(`/${path}`)) return known;
    return path;
  }

  private tableOf(pid: string): Table {
    return this.tables.get(pid) ?? this.firstTable;
  }
}
