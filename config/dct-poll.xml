<?xml version="1.0"?>
<!-- For Task Scheduler: schtasks /create /tn "shopwire dct-poll" /xml dct-poll.xml /ru USER /rp *
     The installer puts its own folder into Command. The jobs' files are in C:\shop. -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Collects transactions from IBM 7526 terminals. If it has ended, it is started again within a minute.</Description>
  </RegistrationInfo>
  <Triggers>
    <BootTrigger />
    <TimeTrigger>
      <Repetition>
        <Interval>PT1M</Interval>
      </Repetition>
      <StartBoundary>2026-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <RestartOnFailure>
      <Interval>PT1M</Interval>
      <Count>10</Count>
    </RestartOnFailure>
  </Settings>
  <Actions>
    <Exec>
      <Command>%ProgramFiles%\shopwire\dct-poll.exe</Command>
      <WorkingDirectory>C:\shop</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
