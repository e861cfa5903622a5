# Reports tell the library's frames and locks by their names. Nor may its code be optimized: some calls are there only
# to probe the stack, or to keep a slow path out of line.
-keep,allowshrinking,includecode class dev.latchkey.** { *; }

# Atomic fields are found by name, and padding is never read.
-keepclassmembers class dev.latchkey.** { <fields>; }

# A stream may hold any lock, whether or not the program makes one of that kind.
-keep class dev.latchkey.** implements java.io.Serializable
-keepclassmembers class dev.latchkey.** {
    <init>();
    private void readObject(java.io.ObjectInputStream);
    private void writeObject(java.io.ObjectOutputStream);
    java.lang.Object readResolve();
    java.lang.Object writeReplace();
}
-keepclassmembers enum dev.latchkey.** { public static **[] values(); }

# Without this method and its annotation, Jackson would write a lock and leave its value out.
-keepclassmembers class dev.latchkey.** { private java.lang.Object refuseJackson(); }
-keepattributes RuntimeVisibleAnnotations,InnerClasses,EnclosingMethod

# The library refers to annotations and to the flight recorder, and needs neither.
-dontwarn dev.latchkey.**
