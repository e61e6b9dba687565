// Numbers as spreadsheets write them, in any locale.

/** 1,234 or 1.234: a thousand and more, or one and a bit. */
const EITHER = /^[1-9]\d{0,2}[.,]\d{3}$/;

function bare(text: string): string {
  return text.replace(/(?<=\d)[\s'’_](?=\d{3})/g, '').replace(/^\+/, '');
}

/** NaN unless it is a number. Where one mark could be either, it is the decimal one. */
export function decimal(text: string): number {
  const digits = bare(text);
  const [, whole, fraction = ''] =
    /^(-?\d*)(?:[.,](\d*))?$/.exec(digits) ??
    /^(-?\d{1,3}(?:,\d{2,3})*,\d{3})(?:\.(\d+))?$/.exec(digits) ??
    /^(-?\d{1,3}(?:\.\d{3})+)(?:,(\d+))?$/.exec(digits) ??
    [];
  if (whole !== undefined) return /\d/.test(digits) ? Number(`${whole.replace(/[.,]/g, '')}.${fraction}0`) : NaN;
  return /^\d+([.,]\d+)?e[+-]?\d{1,2}$/i.test(digits) ? Number(digits.replace(',', '.')) : NaN;
}

/** Reads the cells of a column of whole numbers. 12.000 is settled by the other cells, or else is `ambiguous`. */
export function wholeNumbers(column: readonly string[]): (text: string) => number | 'ambiguous' {
  const texts = column.map(bare);
  const showsDecimals = texts.some((text) => /^(\d{4,}|0|\d+[.,]\d{3})[.,]000$/.test(text));
  const showsNone = texts.some((text) => /^\d+$/.test(text) || (EITHER.test(text) && !text.endsWith('000')));
  return (text) => {
    const digits = bare(text);
    if (!EITHER.test(digits)) return decimal(digits);
    if (digits.endsWith('000') && showsDecimals === showsNone) return 'ambiguous';
    return digits.endsWith('000') && showsDecimals ? decimal(digits) : Number(digits.replace(/[.,]/, ''));
  };
}

const GIB = 2 ** 30;

/** A volume such as 400GB or 1.5 TiB, in GiB. Undefined without a unit, or where its number could be read two ways. */
export function gibibytes(text: string): number | undefined {
  const [, amount = '', prefix = '', binary] = /^(.*\d)\s*([mgtp])(?:(i)b?|b)$/i.exec(text.trim()) ?? [];
  const bytes = decimal(amount) * (binary ? 1024 : 1000) ** ('mgtp'.indexOf(prefix.toLowerCase()) + 2);
  return bytes > 0 && Number.isFinite(bytes) && !EITHER.test(bare(amount)) ? bytes / GIB : undefined;
}
