# Jackson finds the module by its name, and the type of a lock's value in the signature of a property.
-keep class dev.latchkey.jackson3.LatchkeyModule { public <init>(); }
-keepattributes Signature
