import { revalidatePath } from 'next/cache';
import { matches } from '../../../lib/secret';

/** Strapi's webhook. Any change can show on the front page too, so every page is made anew. */
export function POST(request: Request): Response {
  const given = request.headers.get('Authorization')?.replace(/^Bearer\s+/i, '');
  if (!matches(given, process.env.WEBHOOK_SECRET)) {
    return new Response('The Authorization header does not hold WEBHOOK_SECRET.', { status: 401 });
  }
  revalidatePath('/', 'layout');
  return new Response(null, { status: 204 });
}
