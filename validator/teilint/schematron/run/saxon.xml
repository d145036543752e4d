<!-- Saxon's log can be silenced only from a configuration file. The other settings are in saxon.py. -->
<configuration xmlns="http://saxon.sf.net/ns/configuration" edition="HE">
  <global standardErrorOutputFile="/dev/null"/>
</configuration>
