// What a file on disk holds: itself, perhaps compressed, or the members of an archive.
import { basename, posix } from 'node:path';
import { InputError } from '../../../schema/input-error';
import { listOf, quote } from '../../../schema/suggest';
import { formatNumber } from '../../../schema/units';
import { inNaturalOrder, isPaperwork, wildcard } from '../names';
import type { Remarks } from '../remarks';
import { MAX_MEMBERS, type Member } from './archive';
import { type ByteStream, peek } from './bytes';
import { decompressed } from './decompress';
import type { DiskFile } from './disk-file';
import { compressedTarListing, isTar, plainTarMembers, type TarListing } from './tar';
import { isZip, zipMembers } from './zip';

/** How far into a compressed tar archive to look for members: for a run, and for a glance while the user types. */
const LISTED_BYTES = { run: 128 * 2 ** 20, glance: 2 ** 20 };
const MARK_BYTES = 512;

/** One file's worth of trace. */
export interface Part {
  /** For a member, the archive's path and then its own. */
  path: string;
  file: DiskFile;
  isMember: boolean;
  /** Whether its bytes are the file's own, neither compressed nor in an archive. */
  isAsStored?: boolean;
  open(): ByteStream;
  /** Its start, if that has been read already. */
  head?: Buffer;
}

export interface PartChoice {
  /** Patterns for the members to read. */
  members?: string[];
  isGlance: boolean;
  sampleBytes: number;
}

/** A run opens its trace several times, and a sweep many. */
let latest: { key: string; listing: TarListing } | undefined;

function compressedTarMembers(
  file: DiskFile,
  isWanted: (name: string) => boolean,
  { members, isGlance }: PartChoice,
  remarks: Remarks,
): Member[] {
  const key = JSON.stringify([file.path, file.stamp, members, isGlance]);
  if (latest?.key !== key)
    latest = {
      key,
      listing: compressedTarListing(file, isWanted, LISTED_BYTES[isGlance ? 'glance' : 'run']),
    };
  const { listing } = latest;
  const last = quote(listing.members.at(-1)?.name ?? '');
  if (!listing.isWhole) remarks.note(`any files after ${last} in the archive are not read`);
  remarks.warn(
    () =>
      listing.unlisted &&
      `${quote(listing.unlisted)} and any later files were not read, since they lie too deep in a compressed archive; extract it, or choose one with \`member\``,
  );
  return listing.members;
}

function chooser(patterns: string[] | undefined): (name: string) => boolean {
  const tests = patterns?.map(wildcard);
  return (name) =>
    tests?.some((test) => test(posix.normalize(name)) || test(posix.basename(name))) ?? !isPaperwork(name);
}

export function partsOf(file: DiskFile, choice: PartChoice, remarks: Remarks): Part[] {
  const open = (): ByteStream => decompressed(file.stream(), file);
  const start = file.readAt(0, MARK_BYTES);
  const isWanted = chooser(choice.members);
  const archive = quote(basename(file.path));
  let members: Member[];
  if (isZip(start)) members = zipMembers(file);
  else if (isTar(start)) members = plainTarMembers(file);
  else {
    const { head } = peek(open(), choice.sampleBytes);
    if (isTar(head)) members = compressedTarMembers(file, isWanted, choice, remarks);
    else if (choice.members) throw new InputError(`${archive} is no zip or tar archive; remove \`member\``);
    else
      return [
        {
          path: file.path,
          file,
          isMember: false,
          isAsStored: start.equals(head.subarray(0, MARK_BYTES)),
          open,
          head,
        },
      ];
  }

  const names = members.map(({ name }) => name);
  if (names.includes('xl/workbook.xml') || names.includes('content.xml'))
    throw new InputError(`${archive} is a spreadsheet or a document; save the trace as CSV`);
  if (members.length > MAX_MEMBERS)
    throw new InputError(`${archive} holds more than the limit of ${formatNumber(MAX_MEMBERS)} files`);
  const wanted = members.filter(({ name }) => isWanted(name));
  if (wanted.length === 0) {
    const lack = choice.members ? `no file called ${listOf(choice.members)}` : 'no trace';
    throw new InputError(
      `${archive} holds ${lack}${names.length > 0 ? `, only ${listOf(names, 'and')}` : ''}`,
    );
  }
  const passedOver = choice.members ? [] : names.filter((name) => !isWanted(name));
  if (passedOver.length > 0) remarks.note(`passed over in the archive: ${listOf(passedOver, 'and')}`);
  return wanted
    .sort((a, b) => inNaturalOrder(a.name, b.name))
    .map((member) => ({
      path: `${file.path}/${member.name}`,
      file,
      isMember: true,
      open: () => decompressed(member.open(file), file),
    }));
}
