<?xml version="1.0"?>
<!-- For Task Scheduler: schtasks /create /tn "shopwire morning load" /xml morning-load.xml /ru USER /rp *
     The installer puts its own folder into Command. The jobs' files are in C:\shop. -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Sends the price list. It catches up if the computer was off, and runs again every 15 minutes for two hours, in case a scale was off.</Description>
  </RegistrationInfo>
  <Triggers>
    <CalendarTrigger>
      <Repetition>
        <Interval>PT15M</Interval>
        <Duration>PT2H</Duration>
      </Repetition>
      <StartBoundary>2026-01-01T07:30:00</StartBoundary>
      <ScheduleByDay>
        <DaysInterval>1</DaysInterval>
      </ScheduleByDay>
    </CalendarTrigger>
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT1H</ExecutionTimeLimit>
    <RestartOnFailure>
      <Interval>PT1M</Interval>
      <Count>10</Count>
    </RestartOnFailure>
  </Settings>
  <Actions>
    <Exec>
      <Command>%ProgramFiles%\shopwire\morning-load.bat</Command>
      <Arguments>C:\shop</Arguments>
      <WorkingDirectory>C:\shop</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
