import assert from 'node:assert/strict';
import { test } from 'uvu';
import { gibibytes } from '../../sizing/numbers.js';
import { readSearches, shareWithin } from '../../sizing/searches.js';
import { refusal } from '../support/env.js';

const read = (...files: (string | Uint8Array)[]) =>
  readSearches(new Map(files.map((file, index) => [`${'ab'[index]}.csv`, Buffer.from(file)])));
const groups = (...files: (string | Uint8Array)[]) =>
  read(...files).groups.map(({ from, to, weight }) => [from, to, weight]);

test('an export reads the same however it was saved', () => {
  const plain = 'start,_count,percent\n24h,1500,62.5\n7d,900,37.5\n';
  const forms = [
    plain,
    plain.replaceAll('\n', '\r\n'),
    plain.replaceAll(',', '\t'),
    Buffer.from(`\ufeff${plain}`, 'utf16le'),
    Buffer.from(`\ufeff${plain}`, 'utf16le').swap16(),
    Buffer.from('Abfragen für März;;\n\nStart;Count;Percent\n24h;1\xa0500;62,5 %\n7d;900;37,5 %\n', 'latin1'),
    'sep=;\nstart;_count;percent\n24h;1.500;62,5%\n7d;900;37,5%\nTotal;2.400;100%\n',
    '"Searches, by "span\n"_count","start"\n"1,500","24h"\n,\n"900.00",="7d"\nExported on Monday\n',
    'start,_count\n1 day,1.5E+03\nstart,_count\n1w,900',
    'start,_count\nRelative(86400000),1500\n"Relative(7,days)",900',
    '[{"start":"24h","_count":1500},{"start":"7d","_count":"900"}]',
    '{"done":true,"events":[{"daysBack":"1","_count":"1500"},{"daysBack":"7","_count":"900"}]}',
    '{"start":"24h","_count":1500}\n\n{"start":"7d","_count":900}\n',
  ];
  const expected = [
    [1, 1, 1500],
    [7, 7, 900],
  ];
  for (const form of forms) assert.deepEqual(groups(form), expected, String(form));
});

test('buckets keep their bounds, so a share inside one is a range', () => {
  const searches = read('timeGroup;percent\nlast30d;80,0%\n30dto60d;15,0%\n60dplus;5,0%');
  assert.deepEqual(shareWithin(searches, 30), { least: 0.8, most: 0.8 });
  assert.deepEqual(shareWithin(searches, 45), { least: 0.8, most: 0.95 });
  assert.deepEqual(shareWithin(searches, 1000), { least: 0.95, most: 1 });
});

test('percentages stored as fractions are the whole', () => {
  const searches = read('start,percent\n1d,0.75\n7d,0.25');
  assert.deepEqual([shareWithin(searches, 1).least, searches.warnings], [0.75, []]);
});

test('searches that a top-20 list leaves out never count as local', () => {
  for (const file of [
    'start,_count,percent\n1d,600,60\n7d,200,20',
    'start,_count\n1d,800\nInstant(1700000000000),200',
  ]) {
    const searches = read(file);
    assert.equal(shareWithin(searches, 9999).least, 0.8);
    assert.match(searches.warnings[0].message, /how far back 20\.0% of the searches go/);
  }
});

test('12.000 is settled by the rest of its column', () => {
  assert.equal(groups('start;_count\n1d;12.000\n7d;900')[0][2], 12_000);
  assert.equal(groups('start;_count\n1d;12.000\n7d;9000.000')[0][2], 12);
});

test('two exports are added up by their counts', () => {
  assert.equal(shareWithin(read('start,_count\n1d,30', 'daysBack,_count\n40,10'), 1).least, 0.75);
  assert.match(
    refusal(() => read('start,_count\n1d,30', 'daysBack,percent\n40,100')),
    /^b\.csv: This export has only percentages/,
  );
});

test('what is ambiguous or wrong is refused with its line and cause', () => {
  const cases = [
    ['Title\nstart,percent\n1d,62,5', /^a\.csv:3: This row has 3 cells under 2 headings/],
    ['start;_count\n1d;12.000\n7d;3.000', /^a\.csv:2: _count is "12\.000", which may or may not be in thousands/],
    ['start,_count\n30,1', /^a\.csv:2: start is "30", which has no unit/],
    ['start,_count\n1M,1', /minutes or months/],
    ['start,_count\nyesterday,1\n1d,many', /:2: .*not a span[^]*:3: .*not a number/],
    ['start,_count\n1d,-1\n7d,1.5', /not a count[^]*not a count/],
    ['start,_count\n1d,1\n7d', /^a\.csv:3: _count is ""/],
    ['timeGroup,_count\nrecent,1', /not a bucket/],
    ['start,percent\n1d,80\n7d,80', /add up to 160/],
    ['start,_count\n1d,1\ndaysBack,_count\n1,1', /^a\.csv:3: A second table/],
    ['start,count,_count\n1d,1,2', /Two columns mean count/],
    ['start,_count\n1d,1\n"7d,2\n', /^a\.csv:3: The quotes/],
    ['start,_count\n', /no searches/],
    ['user,total\nme,1', /No heading names start.*"user,total"/],
    ['{"start":"1d","_count":1}\n{"start":', /^a\.csv:2: This is not valid JSON/],
    ['[{"start":"1d","_count":1},{"start":"x","_count":1}]', /start of record 2 is "x"/],
    ['PK\x03\x04', /Save the sheet as CSV/],
  ] as const;
  for (const [file, cause] of cases) {
    assert.match(
      refusal(() => read(file)),
      cause,
    );
  }
});

test('a volume needs a unit, and decimal units are not binary ones', () => {
  assert.deepEqual(['100GiB', '1,5 TiB', '512mib', '2Gi'].map(gibibytes), [100, 1536, 0.5, 2]);
  assert.equal(gibibytes('1TB'), 1e12 / 2 ** 30);
  for (const text of ['100', '100G', '0GB', '-1GB', '1,500GB', 'GB']) assert.equal(gibibytes(text), undefined, text);
});

test.run();
