export const MAX_PAGE_BYTES = 2 ** 30;
export const MAX_PAGE_ROWS = 2 ** 25;
export const MAX_FOOTER_BYTES = 2 ** 28;
