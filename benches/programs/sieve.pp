program
var n, i, j, result : integer;
    struck : array of boolean;
begin
  n := 5000000;
  struck := new array of boolean [n];
  i := 2;
  while i < n do begin
    if not struck[i] then begin
      result := result + 1;
      j := i + i;
      while j < n do begin
        struck[j] := true;
        j := j + i
      end
    end;
    i := i + 1
  end
end.
