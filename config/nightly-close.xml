<?xml version="1.0"?>
<!-- For Task Scheduler: schtasks /create /tn "shopwire nightly close" /xml nightly-close.xml /ru USER
     It expects the tools in C:\shopwire and PARGAT.INI in C:\shop. -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Collects the scales' tickets and closes the day.</Description>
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
    <ExecutionTimeLimit>PT1H</ExecutionTimeLimit>
  </Settings>
  <Actions>
    <Exec>
      <Command>C:\shopwire\nightly-close.bat</Command>
      <Arguments>C:\shop</Arguments>
      <WorkingDirectory>C:\shop</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
