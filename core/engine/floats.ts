/**
 * The first value of a field on the hot path that will come to hold fractions or pass 2^31, such as a time, an address or
 * a total of bytes. It equals 0, but V8 keeps it as a float. With a plain 0 it would lay the field out for small
 * integers, and throw away all the code that uses the class when the first larger value came.
 */
export const FLOAT_ZERO = Number.EPSILON - Number.EPSILON;
