package dev.latchkey.internal.observe;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Timespan;

@Name("dev.latchkey.ContendedHold")
@Label("Contended Hold")
@Description("The release of a hold that made other threads wait")
final class ContendedHoldEvent extends LockEvent {
    @Label("Wait Caused")
    @Description("How long all queued threads waited during it, and during the short holds that it is a sample of")
    @Timespan(Timespan.NANOSECONDS)
    long waitCaused;
}
