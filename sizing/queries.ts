/** LogScale logs each search in its own repository. One kind of search names a span, and the other two instants. */
export const QUERIES = [
  {
    title: 'Searches over a relative span, such as the last 24 hours',
    file: 'relative.csv',
    text: ['"creating new query" Relative', '| not /start=Instant\\(/', '| groupBy(start, limit=max)'],
  },
  {
    title: 'Searches between two fixed times, by how many days before the search they start',
    file: 'fixed.csv',
    text: [
      '"creating new query"',
      '| /start=Instant\\((?<startMs>\\d+)\\)/',
      '| age := (@timestamp - startMs) / 86400000',
      '| math:ceil(age, as=daysBack)',
      '| groupBy(daysBack, limit=max)',
    ],
  },
] as const;
