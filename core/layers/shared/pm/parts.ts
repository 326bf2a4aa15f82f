// The part of a request that falls in one of the pages that it touches.
import type { Request } from '../../../engine/request';
import { PAGE_BYTES } from '../files';

/** How much of the page lies before the request. */
export function skippedInPage({ offsetBytes }: Request, page: number, pageBytes = PAGE_BYTES): number {
  return Math.max(0, offsetBytes - page * pageBytes) | 0;
}

export function bytesInPage(request: Request, page: number, pageBytes = PAGE_BYTES): number {
  const endBytes = Math.min(pageBytes, request.offsetBytes + request.sizeBytes - page * pageBytes);
  return (endBytes - skippedInPage(request, page, pageBytes)) | 0;
}
