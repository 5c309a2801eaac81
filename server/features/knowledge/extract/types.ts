export interface Section {
  readonly text: string;
  readonly page?: number;
  /** The path of headings, joined with " > ". */
  readonly heading?: string;
  /** A table's column names, to repeat at the top of each chunk. They are not part of `text`. */
  readonly header?: string;
  /** The row of the first line of `text`, as a spreadsheet counts. Each further line is the next row. */
  readonly firstRow?: number;
}

export interface Extracted {
  readonly mediaType: string;
  readonly title?: string;
  readonly sections: Section[];
  readonly warnings?: string[];
}
