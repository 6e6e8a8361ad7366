import type { SessionResponse, Target } from '../../../../contracts/article';
import type { HookTarget } from '../../config-types';
import { isRow } from '../../host';
import type { Admin } from '../../platform/admins';
import type { Plugin } from '../../platform/plugin';
import type { Located } from '../fields/locate';
import { fontsCssUrl } from '../fonts/site';
import { recordOpening } from '../history/materials';
import { contentOf, findRevision } from '../history/revisions';
import { linksFor } from '../media/links';
import { clientFor, requestEditorUrl } from '../settings/connection';
import { runHook } from '../settings/hooks';
import { withMaterial } from './actions';
import { issueToken } from './editor-token';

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
