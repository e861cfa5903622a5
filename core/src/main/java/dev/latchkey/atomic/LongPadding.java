package dev.latchkey.atomic;

/**
 * As {@link ReferencePadding}, for a long. Were it shared, the compiler would infer this hidden class for an expression
 * that mixes the two public types, and the program would fail.
 */
abstract class LongPadding {

    long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15;
    long p16, p17, p18, p19, p20, p21, p22, p23, p24, p25, p26, p27, p28, p29, p30, p31;
}
