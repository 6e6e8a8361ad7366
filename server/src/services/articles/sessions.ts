import type { SessionResponse, Target } from '../../../../contracts/article';
import type { HookTarget } from '../../config-types';
import type { Admin } from '../admins';
import { clientFor, requestEditorUrl } from '../connection';
import type { Located } from '../content/locate';
import { isRow } from '../content/spots';
import { fontsCssUrl } from '../fonts/site';
import { runHook } from '../hooks';
import { linksFor } from '../media/links';
import type { Plugin } from '../plugin';
import { withMaterial } from './actions';
import { issueToken } from './editor-token';
import { recordOpening } from './materials';
import { contentOf, findRevision } from './revisions';

export function hookTarget({ entry, spot }: Located): HookTarget {
  const { contentType, documentId, locale } = entry;
  return { contentType, documentId, locale, field: spot.path.join('.') };
}

async function editorState(plugin: Plugin, { stored }: Located): Promise<string | null> {
  const revision = await findRevision(plugin, stored.revision);
  if (!revision?.state) return null;
  return (await linksFor(plugin, contentOf(revision).files)).text(revision.state);
}

export async function openEditor(
  plugin: Plugin,
  admin: Admin,
  target: Target,
): Promise<SessionResponse> {
  const settings = await plugin.settings.read();
  const { located, material } = await withMaterial(
    plugin,
    admin,
    target,
    async (located, material) => {
      // Without keys this throws, and nothing is left behind.
      clientFor(settings);
      return { located, material };
    },
  );
  await plugin.settings.noteArticleType(material.contentType);
  const materialId = material.uuid;
  const extra = await runHook(plugin, 'sessionMetadata', () => ({
    materialId,
    target: hookTarget(located),
    admin: { id: admin.id, name: admin.name, email: admin.email },
  }));
  const url = await requestEditorUrl(settings, {
    materialId,
    vmsJson: await editorState(plugin, located),
    metadata: {
      host_name: new URL(settings.publicUrl).host,
      'fonts.css': fontsCssUrl(plugin),
      ...(isRow(extra) && extra),
      user_email: admin.email,
      timeLimitedAuthToken: issueToken(plugin, material, admin, located.entry.locale),
    },
  });
  await recordOpening(plugin, material, admin);
  return { url, materialId };
}
