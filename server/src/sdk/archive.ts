import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { because } from '../../../contracts/reasons';
import { download, type Download } from './download';
import { ArchiveError } from './errors';
import { checkSizes, inWorkers, type FileSet } from './file-set';
import { hasTypeAmong, nameKey } from './files';
import { dropBom } from './json';
import type { Config } from './options';
import { release } from './release';
import type { HeldFiles, UnpackedFile } from './thrift';
import type { ArchiveInfo, Limits, VerifiedCallback } from './types';
import { withWorkspace } from './workspace';
import { CHUNK_SIZE, readWhole } from './zip/content';
import { listMembers, type Member } from './zip/members';
import { unpackMember } from './zip/unpack';

/** As many as Node.js has threads for files and zlib. */
const WORKERS = 4;

/** Where one kind of archive keeps its files, and which of them are not needed. */
export interface Layout {
  folder: string;
  texts: string[];
  extensions: readonly string[];
  /** Set for a thrifty storage. */
  held?: HeldFiles;
}

function baseName({ path }: Member): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function conflict(name: string): ArchiveError {
  return new ArchiveError(because('member_conflict', { name: [name] }));
}

/** A downloaded archive that is within the limits. */
export class Archive implements FileSet {
  readonly names: string[];
  readonly forbiddenNames: string[];
  private readonly files: Member[];
  private readonly hash = createHash('sha256');

  constructor(
    private readonly download: Download,
    readonly workspace: string,
    /** Starts to delete what is on disk. */
    readonly discard: () => void,
    private readonly zip: FileHandle,
    private readonly members: Member[],
    layout: Layout,
    limits: Limits,
  ) {
    this.hash.update(JSON.stringify([download.size, members]));
    const isAllowed = (member: Member) => hasTypeAmong(baseName(member), layout.extensions);
    const inFolder = members.filter(({ path }) => path.startsWith(`${layout.folder}/`));
    this.files = inFolder.filter(isAllowed);
    this.names = this.files.map(baseName);
    this.forbiddenNames = inFolder.filter((member) => !isAllowed(member)).map(baseName);

    // Declared sizes can be relied on here: reading counts the bytes and stops at the first extra.
    const texts = members.filter(({ path }) => layout.texts.includes(path));
    checkSizes(
      texts.map(({ path, size }) => ({ name: path, size })),
      this.files.map((member) => ({ name: baseName(member), size: member.size })),
      limits,
    );
  }

  /** It builds on the files' own hashes, so no byte is hashed twice. */
  get info(): ArchiveInfo {
    return { digest: this.hash.copy().digest('hex'), size: this.download.size };
  }

  has(path: string): boolean {
    return this.members.some((member) => member.path === path);
  }

  /** The text without its byte-order mark, or null when there is no such member. */
  async readText(path: string): Promise<string | null> {
    let text: string | null = null;
    for (const member of this.members.filter((candidate) => candidate.path === path)) {
      const bytes = await readWhole(this.zip, member);
      if (!isUtf8(bytes)) throw new ArchiveError(because('member_not_utf8', { name: path }));
      this.hash.update(bytes);
      const decoded = dropBom(bytes.toString());
      release(bytes);
      if (text !== null && text !== decoded) throw conflict(path);
      text = decoded;
    }
    return text;
  }

  /** A file that is there twice comes out once. */
  async unpack(): Promise<UnpackedFile[]> {
    const scratches: Buffer[] = [];
    const unpacked = await inWorkers(this.files, WORKERS, (member, index, worker) => {
      const scratch = () => (scratches[worker] ??= Buffer.allocUnsafe(CHUNK_SIZE));
      const place = { folder: this.workspace, id: `${index}`, name: baseName(member) };
      return unpackMember(this.zip, this.download, member, place, scratch);
    });
    scratches.forEach(release);

    const byName = new Map<string, UnpackedFile>();
    for (const file of unpacked) {
      this.hash.update(file.sha256);
      const same = byName.get(nameKey(file.name));
      if (!same) byName.set(nameKey(file.name), file);
      else if (same.sha256 !== file.sha256) throw conflict(file.name);
    }
    return [...byName.values()];
  }
}

/** Downloads the callback's archive and runs `work` on it. Nothing stays on disk afterwards. */
export function withArchive<Result>(
  config: Config,
  callback: VerifiedCallback,
  layout: Layout,
  work: (archive: Archive) => Promise<Result>,
): Promise<Result> {
  return withWorkspace(async (workspace, remove) => {
    const path = join(workspace, 'archive.zip');
    const downloaded = await download(config, callback, path, layout.held);
    const zip = await open(path);
    let discarding: Promise<void> | undefined;
    const discard = () => (discarding ??= zip.close().then(remove, remove));
    try {
      const members = await listMembers(zip, config.maxFiles);
      return await work(new Archive(downloaded, workspace, discard, zip, members, layout, config));
    } finally {
      await discard();
    }
  });
}
