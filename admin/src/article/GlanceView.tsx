import { Flex } from '@strapi/design-system';

import type { Advice, Glance } from '../../../contracts/article';
import { useText } from '../i18n';
import { Stack, Text } from '../ui/layout';
import { Notice } from '../ui/Notice';

/** The article's first picture and opening words. In a narrow place the picture goes above them. */
export function GlanceView({ thumbnail, opening, words, readingMinutes: minutes }: Glance) {
  const { t } = useText();
  if (!thumbnail && words === 0) return null;
  return (
    <Flex alignItems="flex-start" wrap="wrap" gap={3}>
      {thumbnail && (
        <img src={thumbnail} alt="" width={120} height={80} style={{ borderRadius: 4 }} />
      )}
      <div style={{ flex: '1 1 180px', minWidth: 0 }}>
        <Stack gap={1}>
          <Text>{opening}</Text>
          <Text small muted>
            {t('glance.length', { count: words, minutes })}
          </Text>
        </Stack>
      </div>
    </Flex>
  );
}

export function AdviceNotices({ heavy, largePictures: large, withPosition }: Advice) {
  const { t, size, names } = useText();
  return (
    <>
      {withPosition.length > 0 && (
        <Notice tone="warning">
          {t('advice.position', { count: withPosition.length, names: names(withPosition) })}
        </Notice>
      )}
      {(heavy || large.length > 0) && (
        <Notice tone="info">
          {[
            heavy && t('advice.heavy', { size: size(heavy) }),
            large.length > 0 && t('advice.large', { count: large.length, names: names(large) }),
          ]
            .filter(Boolean)
            .join(' ')}
        </Notice>
      )}
    </>
  );
}
