import { distance } from 'fastest-levenshtein';

const squash = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(squash(word), squash(candidate));
    if (apart < bestDistance && apart < candidate.length) [best, bestDistance] = [candidate, apart];
  }
  const sharesStart = (candidate: string): boolean =>
    candidate.length > 3 && squash(word).startsWith(squash(candidate));
  return best ?? candidates.find(sharesStart);
}
