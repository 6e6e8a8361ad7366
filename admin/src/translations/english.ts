import { REASON_TEXTS } from '../../../contracts/reason-texts';
import type { ReasonCode } from '../../../contracts/reasons';
import panelTexts from './en.json';

const reasonTexts = Object.entries(REASON_TEXTS).map(([code, text]) => [`reason.${code}`, text]);

/** The panel words a save's reasons as the server does. */
export const en = {
  ...panelTexts,
  ...(Object.fromEntries(reasonTexts) as Record<`reason.${ReasonCode}`, string>),
};
