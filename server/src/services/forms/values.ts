import { BLANK_STAND_IN, mentionsStandIn, parseStandIn } from '../../../../contracts/stand-in';
import { hasDrafts, schemaOf } from '../../host';
import { findMaterial } from '../history/materials';
import { hasKeptText } from '../history/revisions';
import { PluginError } from '../../platform/errors';
import { copyOfHtml, copyOfStandIn } from './copies';
import { isCustomField } from '../fields/verstka-fields';
import { homeOf, isSameRow, type Scene } from './context';
import {
  formatValue,
  hasMarker,
  isBlank,
  newSlot,
  parseValue,
  type Content,
} from '../fields/marker';
import { inBlock, placeOf, valueAt, type Spot } from '../fields/find';

export const refusal = ({ field, path }: Spot, problem: string): PluginError =>
  new PluginError('invalid_request', `"${field}" ${problem}`, { path });

export const TEXT_OVER_ARTICLE =
  'holds a Verstka article, so the text typed there cannot be saved. Copy the text and take it out of the field, or choose "Stop using Verstka" first.';

/** Leaving the key out is the surest way to keep a value: the column is not written at all. */
function keep(scene: Scene, spot: Spot, source: Spot): void {
  if (!scene.isNewLocale && isSameRow(spot, source)) delete spot.holder[spot.name];
  else spot.holder[spot.name] = valueAt(source);
}

function put(spot: Spot, twin: Spot | null, content: Content): void {
  const ownSlot = parseValue(twin && valueAt(twin)).slot ?? (content.revision && newSlot());
  const stored = { ...content, slot: inBlock(spot) ? ownSlot : null };
  spot.holder[spot.name] = formatValue(stored, spot.attribute.minLength);
}

/** The editor opens only on a saved entry, so a required article cannot be asked for yet. */
function putNothing({ plugin, write, entry, isNewLocale }: Scene, spot: Spot): void {
  const isLive =
    !hasDrafts(schemaOf(plugin.strapi, write.contentType)) || (entry?.live && !isNewLocale);
  spot.holder[spot.name] = spot.attribute.required && isLive ? '' : null;
}

/** The form leaves out fields that were empty when it loaded, and those the admin may not change. */
function settleLeftOut(scene: Scene, spot: Spot, twin: Spot | null): void {
  if (twin) return keep(scene, spot, twin);
  // Blocks are laid over the original's by position, so this one could get another's article.
  const needsValue = scene.write.isDuplicate
    ? inBlock(spot)
    : isCustomField(spot.attribute) && spot.attribute.required;
  if (needsValue) putNothing(scene, spot);
}

function settleEmpty(scene: Scene, spot: Spot, twin: Spot | null): void {
  const stored = parseValue(twin && valueAt(twin));
  const isCustom = isCustomField(spot.attribute);
  if (twin && (stored.revision || isCustom || !stored.body)) keep(scene, spot, twin);
  else if (stored.slot) put(spot, twin, { body: '', revision: null });
  else if (isCustom || mentionsStandIn(valueAt(spot))) putNothing(scene, spot);
}

async function settleText(scene: Scene, spot: Spot, twin: Spot | null, text: string) {
  const { plugin, write, entry } = scene;
  const stored = parseValue(twin && valueAt(twin));
  if (twin && (text === stored.body || text === valueAt(twin))) return keep(scene, spot, twin);

  if (twin && entry && stored.revision) {
    // A form that was loaded before the article replaced this very text has nothing new to say.
    const material = await findMaterial(plugin, placeOf(entry, twin));
    if (material && (await hasKeptText(plugin, material, text))) return keep(scene, spot, twin);
    throw refusal(spot, TEXT_OVER_ARTICLE);
  }
  if (mentionsStandIn(text)) throw refusal(spot, TEXT_OVER_ARTICLE);
  const typed = parseValue(text);
  // Only the last marker is checked, and taking it off would leave the one before it in force.
  if (typed.body !== text && hasMarker(typed.body)) {
    throw refusal(spot, 'holds the HTML of several Verstka articles, and can take only one.');
  }
  put(spot, twin, typed.revision ? await copyOfHtml(plugin, write.admin, typed, spot) : typed);
}

/** Replaces one value from the form with what is to be stored. */
export async function settle(scene: Scene, spot: Spot, twin: Spot | null): Promise<void> {
  if (valueAt(spot) === undefined) return settleLeftOut(scene, spot, twin);
  const value = valueAt(spot) ?? '';
  if (typeof value !== 'string') return;
  const standIn = parseStandIn(value);
  if (!standIn) {
    const text = value.replace(BLANK_STAND_IN, '');
    return isBlank(text) ? settleEmpty(scene, spot, twin) : settleText(scene, spot, twin, text);
  }
  if (standIn.beside) throw refusal(spot, TEXT_OVER_ARTICLE);
  const home = homeOf(scene, spot, twin, standIn);
  if (home) return keep(scene, spot, home);
  put(spot, twin, await copyOfStandIn(scene.plugin, scene.write.admin, standIn, spot));
}
