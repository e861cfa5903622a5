package dev.latchkey.atomic;

import java.util.Locale;

/**
 * How far apart two values must be for writes to one not to slow users of the other.
 *
 * <pre>{@code
 * int stride = CacheLine.size() / Long.BYTES;
 * long[] counters = new long[4 * stride]; // thread i uses counters[i * stride]
 * }</pre>
 */
public final class CacheLine {
    private static final int SIZE = sizeOn(System.getProperty("os.arch", ""));

    private CacheLine() {}

    /**
     * Returns that distance in bytes: 128 on x86-64, aarch64 and ppc64, 256 on s390x, 32 on 32-bit arm, mips and sparc,
     * 16 on m68k, and otherwise 64. The figures are those of crossbeam-utils. On x86-64 it is two lines, which the
     * processor fetches as a pair.
     */
    public static int size() {
        return SIZE;
    }

    static int sizeOn(String architecture) {
        String name = architecture.toLowerCase(Locale.ROOT);
        return switch (name) {
            case "amd64", "x86_64", "aarch64", "arm64", "ppc64", "ppc64le" -> 128;
            case "s390x" -> 256;
            case "arm", "arm32", "aarch32", "mips", "mipsel", "sparc" -> 32;
            case "m68k" -> 16;
            default -> 64;
        };
    }
}
