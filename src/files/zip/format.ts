// What reading and writing share of the zip format, which PKWARE's APPNOTE.TXT defines.

export const SIGNATURE = {
  localHeader: 0x04034b50,
  dataDescriptor: 0x08074b50,
  directoryEntry: 0x02014b50,
  zip64End: 0x06064b50,
  zip64Locator: 0x07064b50,
  end: 0x06054b50,
} as const;

/** A field with every bit set says that its value is in a ZIP64 record. */
export const MAX_16 = 0xffff;
export const MAX_32 = 0xffff_ffff;
/** The tag of the extra field that holds an entry's 64-bit sizes and offset. */
export const ZIP64_TAG = 1;
