<?xml version="1.0"?>
<!-- For Task Scheduler: schtasks /create /tn "shopwire nightly close" /xml nightly-close.xml /ru USER /rp *
     The installer puts its own folder into Command. The jobs' files are in C:\shop. -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Collects the scales' tickets and closes the day. A missed close is not made up for during opening hours; the next one takes its sales.</Description>
  </RegistrationInfo>
  <Triggers>
    <CalendarTrigger>
      <StartBoundary>2026-01-01T21:30:00</StartBoundary>
      <ScheduleByDay>
        <DaysInterval>1</DaysInterval>
      </ScheduleByDay>
    </CalendarTrigger>
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>false</StartWhenAvailable>
    <ExecutionTimeLimit>PT1H</ExecutionTimeLimit>
    <RestartOnFailure>
      <Interval>PT1M</Interval>
      <Count>10</Count>
    </RestartOnFailure>
  </Settings>
  <Actions>
    <Exec>
      <Command>%ProgramFiles%\shopwire\nightly-close.bat</Command>
      <Arguments>C:\shop</Arguments>
      <WorkingDirectory>C:\shop</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
