export interface Pagination {
  page: number;
  pageSize: number;
  pageCount: number;
  total: number;
}

export type PageQuery = Partial<Pick<Pagination, 'page' | 'pageSize'>>;
