import { Box, Typography } from '@strapi/design-system';
import { useId, type ReactNode } from 'react';

import { Stack, Text } from './layout';

interface SectionProps {
  title: string;
  description?: string;
  children: ReactNode;
}

export function Section({ title, description, children }: SectionProps) {
  const titleId = useId();
  return (
    <section aria-labelledby={titleId}>
      <Box background="neutral0" hasRadius shadow="tableShadow" padding={6}>
        <Stack gap={5}>
          <Stack gap={1}>
            <h2 id={titleId}>
              <Typography variant="delta" textColor="neutral800">
                {title}
              </Typography>
            </h2>
            {description && <Text muted>{description}</Text>}
          </Stack>
          {children}
        </Stack>
      </Box>
    </section>
  );
}
