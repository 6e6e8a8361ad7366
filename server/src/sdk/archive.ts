import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { because, type Reason } from '../../../contracts/reasons';
import { MIB } from './defaults';
import { download } from './download';
import { ArchiveError } from './errors';
import { createFile, hasTypeAmong, nameKey } from './files';
import { dropBom } from './json';
import type { Config } from './options';
import { release } from './release';
import type { ArchiveFile, ArchiveInfo, Limits, VerifiedCallback } from './types';
import { diskError, withWorkspace } from './workspace';
import { CHUNK_SIZE, readChunks, withContent } from './zip/content';
import { listMembers, tooManyFiles, type Member } from './zip/members';

const MAX_TEXT_SIZE = 32 * MIB;
/** As many as Node.js has threads for files and zlib. */
const WORKERS = 4;

/** Where one kind of archive keeps its files. */
export interface Layout {
  folder: string;
  texts: string[];
  extensions: readonly string[];
}

function baseName({ path }: Member): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function conflict(name: string): ArchiveError {
  return new ArchiveError(because('member_conflict', { name: [name] }));
}

function findExcess(texts: Member[], files: Member[], limits: Limits): Reason | undefined {
  const text = texts.find(({ size }) => size > MAX_TEXT_SIZE);
  if (text) return because('text_too_large', { name: text.path, limit: { bytes: MAX_TEXT_SIZE } });
  const file = files.find(({ size }) => size > limits.maxFileSize);
  if (file)
    return because('file_too_large', {
      name: [baseName(file)],
      limit: { bytes: limits.maxFileSize },
    });
  const total = [...texts, ...files].reduce((sum, { size }) => sum + size, 0);
  const limit = { bytes: limits.maxUnpackedSize };
  return total > limit.bytes ? because('unpacked_too_large', { limit }) : undefined;
}

/** A downloaded archive that is within the limits. */
export class Archive {
  /** The files that `unpack` yields. */
  readonly names: string[];
  /** The files of types that are not allowed. */
  readonly forbiddenNames: string[];
  private readonly files: Member[];
  private readonly hash = createHash('sha256');

  constructor(
    private readonly size: number,
    readonly workspace: string,
    private readonly zip: FileHandle,
    private readonly members: Member[],
    layout: Layout,
    limits: Limits,
  ) {
    this.hash.update(JSON.stringify([size, members]));
    const isAllowed = (member: Member) => hasTypeAmong(baseName(member), layout.extensions);
    const inFolder = members.filter(({ path }) => path.startsWith(`${layout.folder}/`));
    this.files = inFolder.filter(isAllowed);
    this.names = this.files.map(baseName);
    this.forbiddenNames = inFolder.filter((member) => !isAllowed(member)).map(baseName);

    // Declared sizes can be relied on here: reading counts the bytes and stops at the first extra.
    if (this.files.length > limits.maxFiles) throw tooManyFiles(limits.maxFiles);
    const texts = members.filter(({ path }) => layout.texts.includes(path));
    const excess = findExcess(texts, this.files, limits);
    if (excess) throw new ArchiveError(excess);
  }

  /** Ask once all is read. It builds on the files' own hashes, so no byte is hashed twice. */
  get info(): ArchiveInfo {
    return { digest: this.hash.copy().digest('hex'), size: this.size };
  }

  has(path: string): boolean {
    return this.members.some((member) => member.path === path);
  }

  /** The text without its byte-order mark, or null when there is no such member. */
  async readText(path: string): Promise<string | null> {
    let text: string | null = null;
    for (const member of this.members.filter((candidate) => candidate.path === path)) {
      const bytes = Buffer.allocUnsafe(member.size);
      const scratch = Buffer.allocUnsafe(Math.min(member.packedSize, CHUNK_SIZE));
      let filled = 0;
      for await (const chunk of readChunks(this.zip, member, scratch)) {
        filled += chunk.copy(bytes, filled);
      }
      if (!isUtf8(bytes)) throw new ArchiveError(because('member_not_utf8', { name: path }));
      this.hash.update(bytes);
      const decoded = dropBom(bytes.toString());
      if (text !== null && text !== decoded) throw conflict(path);
      text = decoded;
    }
    return text;
  }

  /** Writes the files to the workspace and checks them. One that is there twice comes out once. */
  async unpack(): Promise<ArchiveFile[]> {
    const unpacked: ArchiveFile[] = [];
    const failures: unknown[] = [];
    const queue = this.files.entries();
    const work = async () => {
      const scratch = Buffer.allocUnsafe(CHUNK_SIZE);
      for (const [index, member] of queue) {
        if (failures.length > 0) return;
        unpacked[index] = await withContent(this.zip, member, scratch, (content) =>
          createFile(this.workspace, `${index}`, baseName(member), content),
        );
      }
      release(scratch);
    };
    // Waits for every worker, so that none still writes when the workspace is removed.
    const workers = Array.from({ length: Math.min(WORKERS, this.files.length) }, work);
    await Promise.all(workers.map((worker) => worker.catch((error) => failures.push(error))));
    if (failures.length > 0) throw diskError(failures[0]) ?? failures[0];

    const byName = new Map<string, ArchiveFile>();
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
  return withWorkspace(async (workspace) => {
    const path = join(workspace, 'archive.zip');
    const size = await download(config, callback, path);
    const zip = await open(path);
    try {
      const members = await listMembers(zip, config.maxFiles);
      return await work(new Archive(size, workspace, zip, members, layout, config));
    } finally {
      await zip.close();
    }
  });
}
