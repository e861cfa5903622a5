package dev.latchkey.internal.observe;

/** How much of one lock's last sample falls to each profile, since a profile may start in the middle of a hold. */
final class ProfileSplit {
    /* All fields are plain, though threads race on them: a wrong value moves a little time in or out of a profile. */

    /** When the latest profile started. */
    long latestStart;

    /** How much of the {@link Ledger}'s sum is older than that. */
    long older;

    /** When the last of that was waited. */
    long olderUntil;

    // Of the last sample: how much of its wait is older than the latest profile, and when it began.
    private long sampledOlder;
    private long sampledSince;

    void sampled(long since, long olderPart) {
        sampledSince = since;
        sampledOlder = olderPart;
    }

    /**
     * The part of the last sample's wait that falls to the profile that started then. The latest's is exact. An earlier
     * one gets a share of the older part, as if that had been waited evenly.
     */
    long partSince(long startedAt, long wait) {
        long newer = Math.max(wait - sampledOlder, 0);
        double part =
                Math.min((double) Math.max(olderUntil - startedAt, 0) / Math.max(olderUntil - sampledSince, 1), 1);
        return latestStart - startedAt < 0 ? 0 : newer + (long) ((wait - newer) * part);
    }
}
