package dev.latchkey.atomic;

/**
 * The padding before a reference: 256 bytes, the largest {@link CacheLine#size()}. The JVM orders the fields of one
 * class as it likes, but puts a superclass's first, so the value and the padding after it each have a class of their
 * own.
 */
abstract class ReferencePadding {
    /** Fills the gap after a 12-byte header, into which the JVM would otherwise move a subclass's reference. */
    int gap;

    long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15;
    long p16, p17, p18, p19, p20, p21, p22, p23, p24, p25, p26, p27, p28, p29, p30, p31;
}
