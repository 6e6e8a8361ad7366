import { Flex } from '@strapi/design-system';
import type { ReactNode } from 'react';

import { Text } from './layout';

const COLORS = { info: 'primary', success: 'success', warning: 'warning', danger: 'danger' };

interface NoticeProps {
  tone: keyof typeof COLORS;
  action?: ReactNode;
  children: ReactNode;
}

/** A message that lasts as long as its cause. The design system's Alert always has a close button. */
export function Notice({ tone, action, children }: NoticeProps) {
  return (
    <Flex
      role={tone === 'danger' ? 'alert' : 'status'}
      direction="column"
      alignItems="flex-start"
      gap={2}
      padding={3}
      hasRadius
      background={`${COLORS[tone]}100`}
      borderColor={`${COLORS[tone]}200`}
    >
      <Text>{children}</Text>
      {action}
    </Flex>
  );
}
