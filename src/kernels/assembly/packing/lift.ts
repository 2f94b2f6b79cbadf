// SIMD cannot convert between doubles and 64-bit integers, but an addition can.

/** 2^52. Adding it leaves a smaller natural number in the low bits of the double. */
export const LIFT: f64 = 4503599627370496.0;
/** Half as much again does the same for a small integer of either sign. */
export const SIGNED_LIFT: f64 = 6755399441055744.0;
