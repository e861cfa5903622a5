package dev.latchkey.examples;

import dev.latchkey.Busy;
import dev.latchkey.PoisonMutex;
import dev.latchkey.PoisonedException;
import dev.latchkey.outcome.Outcome;
import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Scope;
import java.util.function.Supplier;

/** An audio callback may never wait, so it only tries. The control thread does the waiting, by retrying. */
public final class AudioCallback {
    private static final int CHANGES = 200;

    private static final class Mixer {
        int leftGain;
        int rightGain;
    }

    private final PoisonMutex<Mixer> mixer = PoisonMutex.of(new Mixer());
    private volatile boolean playing = true;
    private int skipped;
    private int unbalanced;

    /** If the mixer is being changed, the block is played with the settings of the last one. */
    private void renderBlock() {
        Outcome<Boolean, Busy, PoisonedException> balanced = mixer.attempt(gains -> gains.leftGain == gains.rightGain);
        skipped += balanced.isMistake() ? 1 : 0;
        unbalanced += balanced.contains(false) ? 1 : 0;
    }

    private void setGain(int gain) {
        Supplier<Outcome<Integer, Busy, PoisonedException>> change = () -> mixer.attempt(gains -> {
            gains.leftGain = gain;
            gains.rightGain = gain;
            return gain;
        });
        Outcome.retry(change, Relax.PROGRESSIVE, Integer.MAX_VALUE).orElseThrow();
    }

    public static void main(String[] args) throws InterruptedException {
        AudioCallback audio = new AudioCallback();
        Scope.run(scope -> {
            scope.spawn(() -> {
                while (audio.playing) {
                    audio.renderBlock();
                }
            });
            try {
                for (int gain = 1; gain <= CHANGES; gain++) {
                    audio.setGain(gain);
                    Thread.sleep(1); // A hand moves the slider.
                }
            } finally {
                audio.playing = false;
            }
        });

        Verify.that(
                audio.unbalanced == 0 && audio.mixer.unguarded().leftGain == CHANGES, "no block sees half a change");
        System.out.println(
                CHANGES + " changes made; the callback skipped " + audio.skipped + " looks and never waited");
    }
}
