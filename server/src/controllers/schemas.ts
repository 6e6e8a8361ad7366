import { z } from 'zod';

export const name = z
  .string()
  .trim()
  .max(255)
  .regex(/^\P{Cc}*$/u, 'Control characters are not allowed');

export const fieldTarget = z.object({
  contentType: name.min(1),
  documentId: z.union([name.min(1), z.int().transform(String)]),
  locale: name.nullish(),
  field: name.min(1),
  blockId: z.coerce.number().int().optional(),
  zoneComponent: name.optional(),
});

const count = (most: number) => z.coerce.number().int().min(1).max(most).optional();

export const pageQuery = z.object({ page: count(1_000_000), pageSize: count(100) });

export const idParameter = z.object({ id: z.uuid() });
